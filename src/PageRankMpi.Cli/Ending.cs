using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Mpi;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failure = 1;
    public const int BadInput = 2;
    public const int NotConverged = 3;
}

/// <summary>Ends a job with one message, the right exit code, and nothing from the launcher.</summary>
internal static class Ending
{
    /// <summary>For an outcome that all ranks know.</summary>
    public static int Together(ICommunicator world, int exitCode)
    {
        exitCode = (int)world.Reduce(exitCode, Reduction.Max);

        // Open MPI's mpiexec prints a page about any rank that exits with a code, and nothing about a quiet abort.
        if (exitCode != ExitCode.Done && world is MpiCommunicator { Family: MpiFamily.OpenMpi })
        {
            WaitForTurn(world.Rank == 0 ? 0.2 : 20);
            world.Abort(exitCode);
        }

        world.Dispose();
        return exitCode;
    }

    /// <summary>
    /// For a failure that the other ranks may know nothing of. If several fail, the lowest speaks first and ends the
    /// rest.
    /// </summary>
    public static int Alone(ICommunicator world, Exception fault)
    {
        WaitForTurn(Math.Log2(1 + world.Rank));
        string place = world.Size > 1 ? $"process {world.Rank} on {Environment.MachineName}: " : "";
        bool trace = Environment.GetEnvironmentVariable("PAGERANK_TRACE") == "1";
        string problem = fault is OutOfMemoryException and not InsufficientMemoryException
            ? "out of memory"
            : fault.Message;
        new Terminal(speaks: true).Error(place + (trace ? fault.ToString() : problem));
        Unfinished.DeleteAll();
        if (world.Size > 1)
        {
            WaitForTurn(0.1);
            world.Abort(ExitCode.Failure);
        }

        return ExitCode.Failure;
    }

    /// <summary>
    /// For a launch that has no job to agree through. Rank 0 speaks at once. The others give it time to, and stay
    /// silent unless the launcher told them no size, since rank 0 may then have seen nothing wrong.
    /// </summary>
    public static int Unconnected(Launch launch, InputException fault)
    {
        if (launch.Rank > 0 && (launch.Family == MpiFamily.OpenMpi || launch.Size is null))
        {
            WaitForTurn(launch.Size is null ? 1 : 4);
        }

        new Terminal(speaks: launch.Rank == 0 || launch.Size is null).Error(fault.Text);
        return ExitCode.BadInput;
    }

    private static void WaitForTurn(double turns) => Thread.Sleep(TimeSpan.FromMilliseconds(500 * turns));
}
