using PageRankMpi.Distribution;
using PageRankMpi.Mpi;

namespace PageRankMpi.Tests;

/// <summary>One message of more bytes than a 32-bit count holds, between two real MPI processes.</summary>
[NonParallelizable]
internal sealed class LargeMessageTests
{
    private const long Words = (1L << 28) + 12_345_679;

    [Test]
    [Explicit("needs 4.5 GB of memory")]
    public void AMessageOfOver2GBArrivesWhole([ValueSource(typeof(Command), nameof(Command.Families))] string family)
    {
        Outcome outcome = Command.Launched(family, 2, "dotnet", typeof(LargeMessageTests).Assembly.Location).Run();
        Assert.That(outcome.Output, Does.Contain("2246249080 bytes arrived, 0 words wrong"), outcome.Errors);
    }

    /// <summary>What each of the two processes runs. The test runner does not come through here.</summary>
    public static void Main()
    {
        using ICommunicator world = Launch.Detect().Connect();
        using var words = new NativeArray<ulong>(world.Rank == 0 ? Words : 0);
        for (long i = 0; i < words.Length; i++)
            words[i] = WordAt(i);
        if (world.Rank == 0)
        {
            world.Send(1, words);
            return;
        }

        world.Receive(0, words);
        long wrong = 0;
        for (long i = 0; i < words.Length; i++)
            wrong += words[i] == WordAt(i) ? 0 : 1;
        Console.WriteLine($"{words.Length * sizeof(ulong)} bytes arrived, {wrong} words wrong");
    }

    private static ulong WordAt(long place) => (ulong)(place + 1) * 0x9E37_79B9_7F4A_7C15;
}
