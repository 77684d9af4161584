[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(2)]

namespace PageRankMpi.Tests;

[SetUpFixture]
internal sealed class TestRun
{
    [OneTimeTearDown]
    public static void RemoveScratchFiles() => Places.Clean();
}
