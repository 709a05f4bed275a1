using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Lariat.Benchmarks;
using Perfolizer.Horology;

if (args is ["latency" or "drift" or "mlnet" or "csv" or "sparse"])
{
    if (args[0] == "latency") Latency.Report();
    else if (args[0] == "drift") Drift.Report();
    else if (args[0] == "mlnet") BesideMLNet.Report();
    else if (args[0] == "csv") LargeFiles.WriteCsv(Console.OpenStandardOutput());
    else LargeFiles.WriteSparse(Console.OpenStandardOutput());
    return;
}

// In one process, a peer and Lariat meet the same machine within seconds of each other.
Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(2).WithIterationCount(7)
    .WithIterationTime(TimeInterval.FromMilliseconds(150));
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly)
    .Run(args, DefaultConfig.Instance.AddJob(job).AddDiagnoser(MemoryDiagnoser.Default).WithOption(ConfigOptions.DisableLogFile, true));
