using FsCheck.Xunit;

namespace Lariat.Testing;

/// <summary>An FsCheck property that tries the same cases on every run.</summary>
[AttributeUsage(AttributeTargets.Method)]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Usage", "xUnit3003", Justification = "The base class takes no source information.")]
public sealed class SeededAttribute : PropertyAttribute
{
    public SeededAttribute(int cases = 50) => (MaxTest, EndSize, Replay, QuietOnSuccess) = (cases, 1_000_000, "(1, 7)", true);
}
