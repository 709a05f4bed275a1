using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace Lariat;

/// <summary>Checks of a caller's data at the public boundary. Each error names the argument and the place; passing allocates nothing.</summary>
internal static class Check
{
    /// <summary>The least sum of squares whose reciprocal, and whose part left by nearly dependent columns, are still ordinary numbers.</summary>
    public const double SmallestSquares = 1e-290;

    // Asking how much memory there is allocates, so fits of up to this many doubles do not.
    private const double AlwaysRoom = 1 << 24;

    /// <summary>Throws an <see cref="ArgumentException"/> unless the condition holds; the message is only formatted then.</summary>
    public static void That(
        [DoesNotReturnIf(false)] bool condition, string argument, [InterpolatedStringHandlerArgument(nameof(condition))] ref Message message)
    {
        if (!condition) throw new ArgumentException(message.Text(), argument);
    }

    /// <summary>One finite response a row, with optional weights and offsets to match. The entries of x are not read.</summary>
    public static void Observations(int rows, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset = default)
    {
        That(rows > 0, "x", $"x has no rows.");
        PerRow(y, rows);
        if (!offset.IsEmpty) PerRow(offset, rows);
        if (weights.IsEmpty) return;
        NotNegative(weights, rows);
        That(Vectors.Sum(weights) is > 0 and < double.PositiveInfinity, nameof(weights), $"The weights must have a positive, finite sum.");
    }

    /// <summary>The options that stop Newton's method.</summary>
    public static void Newton(double tolerance, int iterations)
    {
        That(tolerance is > 0 and < 1, "Tolerance", $"Tolerance is {tolerance}, but must be above 0 and below 1.");
        That(iterations >= 1, "MaxIterations", $"MaxIterations is {iterations}, but must be at least 1.");
    }

    public static void PerRow(ReadOnlySpan<double> values, int rows, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        That(values.Length == rows, name, $"{name} has {values.Length} entries, but there are {rows} rows.");
        Finite(values, name);
    }

    public static void NotNegative(ReadOnlySpan<double> values, int rows, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        PerRow(values, rows, name);
        for (int i = 0; i < rows; i++)
        {
            if (values[i] < 0) That(false, name, $"{name}[{i}] is {values[i]}, but must not be negative.");
        }
    }

    public static void Finite(ReadOnlySpan<double> values, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        int bad = Vectors.IndexOfNonFinite(values);
        That(bad < 0, name, $"{name}[{bad}] is {values[bad]}, but must be finite.");
    }

    /// <summary>Reads all of x. A fit that reads x anyway should call <see cref="Overflow"/> once its sums turn out not finite.</summary>
    public static unsafe void Finite(MatrixView x)
    {
        fixed (double* origin = x) ColumnMatrix.Over(origin, x).CheckFinite();
    }

    /// <summary>Explains why sums over x were not finite.</summary>
    [DoesNotReturn]
    public static void Overflow(ColumnMatrix? x = null)
    {
        x?.CheckFinite();
        throw new ArgumentException("The data hold values so large that their squares overflow; rescale them.", nameof(x));
    }

    /// <summary>Refuses at once a fit that could not hold so many square matrices over the columns.</summary>
    public static void Squares(long columns, int copies)
    {
        That(HasRoomFor((columns + 2.0) * (columns + 2), copies), "x",
            $"A fit to {columns:N0} columns needs about {8e-9 * copies * columns * columns:N1} GB for their cross-products, more than it can have here. "
            + $"A penalised path (ElasticNet.FitPath) needs none.");
    }

    /// <summary>Whether some arrays of so many doubles each can exist, and fit in this machine's memory.</summary>
    public static bool HasRoomFor(double entries, int copies) =>
        entries * copies < AlwaysRoom || (entries <= Array.MaxLength && 8 * copies * entries < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>Refuses a column that varies, but so little that its sum of squares has lost its digits and would pass for a constant's.</summary>
    public static void Underflow(int column, double squares, bool varies)
    {
        if (varies && squares < SmallestSquares) ThrowUnderflow(column);
    }

    /// <summary>That y suits the family. Returns the number of linear predictors: the classes for multinomial, otherwise 1.</summary>
    public static int Response(Likelihood likelihood, ReadOnlySpan<double> y)
    {
        int bad = likelihood.IndexOfInvalid(y);
        That(bad < 0, nameof(y), $"y[{bad}] is {y[bad]}, but {likelihood.Requirement}.");
        return likelihood.HasSeveralLinks ? (int)Vectors.MaxAbs(y) + 1 : 1;
    }

    private static void ThrowUnderflow(int column) =>
        throw new ColumnsException([column], name => $"The values of {name} differ by so little that their squares underflow; rescale them.");

    /// <summary>Formats in the invariant culture, and not at all while the condition holds.</summary>
    [InterpolatedStringHandler]
    public ref struct Message
    {
        private DefaultInterpolatedStringHandler _text;

        public Message(int literalLength, int formattedCount, bool condition, out bool failed)
        {
            failed = !condition;
            _text = failed ? new(literalLength, formattedCount, CultureInfo.InvariantCulture) : default;
        }

        public void AppendLiteral(string value) => _text.AppendLiteral(value);

        public void AppendFormatted<T>(T value, string? format = null) => _text.AppendFormatted(value, format);

        public string Text() => _text.ToStringAndClear();
    }
}
