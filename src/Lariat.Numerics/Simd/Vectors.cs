using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Vector (level-1) operations. Only <see cref="From"/> allocates; spans of different lengths raise <see cref="ArgumentException"/>.</summary>
public static class Vectors
{
    /// <summary>A copy of numbers of any type, such as a response of floats or counts.</summary>
    public static double[] From<T>(IEnumerable<T> values) where T : INumberBase<T> => [.. values.Select(double.CreateTruncating)];

    /// <summary>Σ xᵢyᵢ.</summary>
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Loops.Sum(default(Product), x, y);

    /// <summary>Σ xᵢ.</summary>
    public static double Sum(ReadOnlySpan<double> x) => Loops.Sum(default(First), x, x);

    /// <summary>√Σ xᵢ², without overflow or underflow on the way.</summary>
    public static double Norm(ReadOnlySpan<double> x)
    {
        double squares = Dot(x, x);
        if (squares is (> 1e-280 and < 1e280) or double.NaN) return Math.Sqrt(squares);
        double largest = MaxAbs(x), scaled = 0;
        if (largest is 0 or double.PositiveInfinity) return largest;
        foreach (double value in x) scaled += value / largest * (value / largest);
        return largest * Math.Sqrt(scaled);
    }

    /// <summary>y ← y + factor·x. The two may be the same span, but must not overlap otherwise.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> y)
    {
        if (x != y) Guard.Apart(y, x);
        Loops.Map(new ScaledPlus(factor), x, y, y);
    }

    /// <summary>x ← factor·x.</summary>
    public static void Scale(double factor, Span<double> x) => Scale(factor, x, x);

    /// <summary>destination ← factor·x.</summary>
    internal static void Scale(double factor, ReadOnlySpan<double> x, Span<double> destination) =>
        Loops.Map(new Scaled(factor), x, x, destination);

    /// <summary>destinationᵢ ← xᵢyᵢ.</summary>
    internal static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination) =>
        Loops.Map(default(Product), x, y, destination);

    /// <summary>destinationᵢ ← xᵢ / yᵢ.</summary>
    internal static void Divide(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination) =>
        Loops.Map(default(Quotient), x, y, destination);

    /// <summary>destination ← factor·x + y.</summary>
    internal static void AddScaled(double factor, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination) =>
        Loops.Map(new ScaledPlus(factor), x, y, destination);

    /// <summary>destinationᵢ ← xᵢ + amount.</summary>
    internal static void Add(double amount, ReadOnlySpan<double> x, Span<double> destination) =>
        Loops.Map(new Plus(amount), x, x, destination);

    /// <summary>destinationᵢ ← √xᵢ.</summary>
    internal static void SquareRoot(ReadOnlySpan<double> x, Span<double> destination) => Loops.Map(default(Root), x, x, destination);

    /// <summary>destinationᵢ ← |xᵢ|.</summary>
    internal static void Abs(ReadOnlySpan<double> x, Span<double> destination) => Loops.Map(default(Size), x, x, destination);

    /// <summary>Σ |xᵢ|.</summary>
    internal static double SumAbs(ReadOnlySpan<double> x) => Loops.Sum(default(Size), x, x);

    /// <summary>Σ wᵢ(xᵢ − centre)².</summary>
    internal static double SquaresAbout(double centre, ReadOnlySpan<double> x, ReadOnlySpan<double> weights) =>
        Loops.Sum(new SquareAbout(centre), x, weights);

    /// <summary>Σ wᵢ(xᵢ − centre).</summary>
    internal static double SumAbout(double centre, ReadOnlySpan<double> x, ReadOnlySpan<double> weights) =>
        Loops.Sum(new About(centre), x, weights);

    /// <summary>max |xᵢ|; 0 for no entries.</summary>
    [MethodImpl(Hot)]
    internal static double MaxAbs(ReadOnlySpan<double> x)
    {
        Vector<double> lanes = default;
        int i = 0;
        for (; i <= x.Length - Width; i += Width) lanes = Vector.MaxNative(lanes, Vector.Abs(Load(ref Start(x), i)));
        double largest = Largest(lanes);
        for (; i < x.Length; i++) largest = double.MaxNative(largest, Math.Abs(x[i]));
        return largest;
    }

    /// <summary>The least and the greatest entry, of which there must be one.</summary>
    [MethodImpl(Hot)]
    internal static (double Least, double Greatest) Extremes(ReadOnlySpan<double> x)
    {
        Vector<double> low = new(x[0]), high = low;
        for (int i = 0; i < x.Length; i += i <= x.Length - Width ? Width : 1)
        {
            Vector<double> values = i <= x.Length - Width ? Load(ref Start(x), i) : new(x[i]);
            low = Vector.MinNative(low, values);
            high = Vector.MaxNative(high, values);
        }

        return (-Largest(-low), Largest(high));
    }

    /// <summary>Lists the indices of the entries above a level, and returns their number.</summary>
    [MethodImpl(Hot)]
    internal static int IndicesAbove(double level, ReadOnlySpan<double> x, Span<int> indices)
    {
        // All of a word's entries are read before any index is stored, since a load may have to wait for the address of an earlier store.
        const int Word = 64;
        int count = 0;
        for (int start = 0; start < x.Length; start += Word)
        {
            ReadOnlySpan<double> part = x.Slice(start, Math.Min(Word, x.Length - start));
            ulong above = 0;
            int i = 0;
            for (; i <= part.Length - 4; i += 4)
                above |= (ulong)Vector256.GreaterThan(Vector256.LoadUnsafe(ref Start(part), (nuint)i),
                    Vector256.Create(level)).ExtractMostSignificantBits() << i;
            for (; i < part.Length; i++) above |= (part[i] > level ? 1UL : 0) << i;
            for (; above != 0; above &= above - 1) indices[count++] = start + System.Numerics.BitOperations.TrailingZeroCount(above);
        }

        return count;
    }

    /// <summary>The index of the first NaN or infinity, or −1.</summary>
    internal static int IndexOfNonFinite(ReadOnlySpan<double> x)
    {
        if (double.IsFinite(Sum(x))) return -1;
        for (int i = 0; i < x.Length; i++)
        {
            if (!double.IsFinite(x[i])) return i;
        }

        return -1;
    }

    /// <summary>Σ xᵢyᵢ in four unfused lanes whatever the processor, so that a saved model predicts the same bits everywhere.</summary>
    [MethodImpl(Hot)]
    internal static double PortableDot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Guard.Size(y.Length, x.Length);
        Vector128<double> low = default, high = default;
        ref double a = ref Start(x), b = ref Start(y);
        int i = 0;
        for (; i <= x.Length - 4; i += 4)
        {
            low += Vector128.LoadUnsafe(ref a, (nuint)i) * Vector128.LoadUnsafe(ref b, (nuint)i);
            high += Vector128.LoadUnsafe(ref a, (nuint)i + 2) * Vector128.LoadUnsafe(ref b, (nuint)i + 2);
        }

        double sum = Vector128.Sum(low + high);
        for (; i < x.Length; i++) sum += At(ref a, i) * At(ref b, i);
        return sum;
    }

    private readonly struct Product : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x * y;
    }

    private readonly struct Quotient : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x / y;
    }

    private readonly struct First : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x;
    }

    private readonly struct Size : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.Abs(x);
    }

    private readonly struct About(double centre) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => (x - new Vector<double>(centre)) * y;
    }

    private readonly struct SquareAbout(double centre) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => (x - new Vector<double>(centre)) * y * (x - new Vector<double>(centre));
    }

    private readonly struct Root : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.SquareRoot(x);
    }

    private readonly struct Scaled(double factor) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x * factor;
    }

    private readonly struct Plus(double amount) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x + new Vector<double>(amount);
    }

    private readonly struct ScaledPlus(double factor) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Fma(new(factor), x, y);
    }
}
