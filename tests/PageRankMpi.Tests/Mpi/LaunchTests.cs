using PageRankMpi.Mpi;

namespace PageRankMpi.Tests;

internal sealed class LaunchTests
{
    [TestCase("", MpiFamily.None, 0, 1)]
    [TestCase("SLURM_NTASKS=25 SLURM_PROCID=0", MpiFamily.None, 0, 1)]
    [TestCase("SLURM_PROCID=2", MpiFamily.None, 2, null)]
    [TestCase("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=1", MpiFamily.None, 1, 4)]
    [TestCase("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=1 PMIX_RANK=1 PMIX_NAMESPACE=slurm.pmix.7", MpiFamily.OpenMpi, 1, 4)]
    [TestCase("SLURM_STEP_NUM_TASKS=1 SLURM_PROCID=0 PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.7", MpiFamily.OpenMpi, 0, 1)]
    [TestCase("SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0 PMIX_NAMESPACE=prterun-a-7@1", MpiFamily.OpenMpi, 0, null)]
    [TestCase("SLURM_STEP_NUM_TASKS=1 PMI_ID=0", MpiFamily.Mpich, 0, null)]
    [TestCase("SLURM_STEP_NUM_TASKS=3 PMI_JOBID=7.0 PMI_SIZE=3 PMI_RANK=0 PMI_ID=1", MpiFamily.Mpich, 1, null)]
    [TestCase("SLURM_STEP_NUM_TASKS=3 OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0", MpiFamily.OpenMpi, 0, 1)]
    [TestCase("OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0 PMI_SIZE=4 PMI_RANK=3", MpiFamily.Mpich, 3, 4)]
    [TestCase("OMPI_COMM_WORLD_RANK=2", MpiFamily.OpenMpi, 2, null)]
    [TestCase("PMI_RANK=2", MpiFamily.Mpich, 2, null)]
    [TestCase("PMI_RANK=2 PMI_SIZE=1", MpiFamily.Mpich, 2, null)]
    [TestCase("MV2_COMM_WORLD_RANK=1 MV2_COMM_WORLD_SIZE=2", MpiFamily.Mpich, 1, 2)]
    public void TheInnermostLauncherOfSeveralRanksCounts(string variables, MpiFamily family, int rank, int? size)
    {
        Launch launch = Launch.Detect(Parsed(variables).GetValueOrDefault);
        Assert.That((launch.Family, launch.Rank, launch.Size), Is.EqualTo((family, rank, size)));
    }

    [TestCase("PMI_RANK=1")]
    [TestCase("PMI_RANK=0 MPI_LOCALNRANKS=2")]
    [TestCase("SLURM_PROCID=1")]
    public void ARankWithoutAJobIsRefused(string variables)
    {
        Outcome outcome = new Command(Command.Program, "--version") { Environment = Parsed(variables) }.Run();
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors, Does.Match("each would rank the graph alone|could be loaded"));
    }

    [TestCase("SLURM_STEP_NUM_TASKS=1")]
    [TestCase("SLURM_STEP_NUM_TASKS=1 PMI_JOBID=7.0 PMI_SIZE=1 PMI_RANK=0 PMI_FD=99")]
    public void HydrasPortWorksWithinASlurmStep(string variables)
    {
        string[] words = [Command.Require("mpiexec.mpich"), "-pmi-port", "-n", "2", Command.Program, "--version"];
        Outcome outcome = new Command(words) { Environment = Parsed(variables) }.Run();
        Assert.That(outcome.Output, Does.EndWith(", 2 ranks\n"), outcome.Errors);
    }

    [TestCase("void MPI_Init() {}", "is not a library of MPI 3 or later")]
    [TestCase("void MPI_Iallreduce() {}", "has an unknown ABI")]
    [TestCase("void MPI_Iallreduce() {} void MPI_Abi_get_version(int *major) { *major = 2; }", "has an unknown ABI")]
    public void AnUnknownLibraryIsRefused(string source, string message)
    {
        Dictionary<string, string> environment = Parsed("PMI_SIZE=2");
        environment["PAGERANK_MPI_LIBRARY"] = Compiled(source, Places.Fresh("libmpi.so"));
        Outcome outcome = new Command(Command.Program, "--version") { Environment = environment }.Run();
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    /// <summary>The launcher is a copy of bash, and the library has only what tells its name.</summary>
    [Test]
    public void TheLibraryBesideTheLauncherIsTaken([Values] bool throughPath)
    {
        string prefix = Places.Fresh("mpi");
        string library = Path.Join(Directory.CreateDirectory(Path.Join(prefix, "lib")).FullName, "libmpi.so.0");
        string launcher = Path.Join(Directory.CreateDirectory(Path.Join(prefix, "bin")).FullName, "mpiexec");
        File.Copy(Command.Require("bash"), launcher);
        Compiled(
            """
            #include <string.h>
            void MPI_Iallreduce() {}
            void MPIR_Dup_fn() {}
            void MPI_Get_library_version(char *text) { strcpy(text, "Neighbour Version: 7"); }
            """,
            library
        );

        string script = throughPath ? $"PATH={prefix}/bin:$PATH \"$0\" --version" : "\"$0\" --version; true";
        Outcome outcome = new Command(throughPath ? "bash" : launcher, "-c", script, Command.Program).Run();
        Assert.That(outcome.Output, Does.Contain($"Neighbour 7 ({library})"), outcome.Errors);
    }

    private static string Compiled(string source, string library)
    {
        string[] words = [Command.Require("gcc"), "-shared", "-fPIC", "-x", "c", "-", "-o", library];
        Outcome outcome = new Command(words) { Input = source }.Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return library;
    }

    private static Dictionary<string, string> Parsed(string variables) =>
        variables
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(variable => variable.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
}
