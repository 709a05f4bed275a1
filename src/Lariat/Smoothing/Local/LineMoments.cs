using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>The sums of a local regression on one sorted predictor, whose neighbours are a run of rows: one pass, all in registers.</summary>
internal static class LineMoments
{
    /// <summary>The distance from a point to its kth nearest value, k counted from 1.</summary>
    public static double Distance(ReadOnlySpan<double> sorted, double point, int rank)
    {
        int low = 0, high = sorted.Length - rank;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = point - sorted[middle] > sorted[middle + rank] - point ? (middle + 1, high) : (low, middle);
        }

        return Math.Max(Math.Abs(point - sorted[low]), Math.Abs(sorted[low + rank - 1] - point));
    }

    /// <summary>Fills the sums, with powers taken about the nearest row so that they stay well conditioned far from the data.</summary>
    [MethodImpl(Hot)]
    public static void Gather(LocalRows rows, LocalShape shape, double point, in LocalSums sums)
    {
        ReadOnlySpan<double> x = rows.Axis(0);
        int split = OrderStatistics.CountUpTo(x, point);
        double centre = split == x.Length || (split > 0 && point - x[split - 1] <= x[split] - point) ? x[split - 1] : x[split];
        double radius = shape.Neighbours == 0 ? shape.Reach : shape.Reach * Distance(x, point, shape.Neighbours);
        var around = Neighbourhood.Of(shape.Kernel, radius, Math.Abs(point - centre));
        Range window = CountBelow(x, point, -around.Window)..CountBelow(x, point, Math.BitIncrement(around.Window));
        var run = new Run(x[window], rows.Y.AsSpan(window), rows.Weights.AsSpan(window), point, centre, 1 / around.Radius);
        Span<double> moments = stackalloc double[13];
        switch (around.Kernel)
        {
            case LocalKernel.Tricube: run.Sum(default(TricubeKernel), moments); break;
            case LocalKernel.Epanechnikov: run.Sum(default(EpanechnikovKernel), moments); break;
            case LocalKernel.Gaussian: run.Sum(new GaussianKernel(around.Nearest / around.Radius), moments); break;
            default: run.Sum(default(BoxcarKernel), moments); break;
        }

        int size = shape.Degree + 1;
        for (int j = 0; j < size; j++)
        {
            (sums.Monomials[j], sums.Gram.At(size, j)) = (j == 0 ? 1 : sums.Monomials[j - 1] * (point - centre) / around.Radius, moments[5 + j]);
            for (int i = j; i < size; i++) (sums.Gram.At(i, j), sums.Squared.At(i, j)) = (moments[i + j], moments[8 + i + j]);
        }
    }

    /// <summary>The number of values with value − point below a limit. Comparing differences keeps a row at exactly the radius inside.</summary>
    private static int CountBelow(ReadOnlySpan<double> sorted, double point, double limit)
    {
        int low = 0, high = sorted.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = sorted[middle] - point < limit ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private readonly ref struct Run(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double point, double centre, double scale)
    {
        private const int BlockRows = 512;

        private readonly ReadOnlySpan<double> _x = x, _y = y, _weights = weights;

        /// <summary>With K the kernel and t = (x − centre)·scale: Σ Kw·t⁰…⁴, Σ Kw·y·t⁰…², Σ K²w·t⁰…⁴.</summary>
        [MethodImpl(Hot)]
        public void Sum<TKernel>(TKernel kernel, Span<double> moments) where TKernel : struct, IKernel
        {
            // Thirteen sums and a kernel do not fit in sixteen registers, so a block's weights go through the cache.
            Span<double> block = stackalloc double[3 * BlockRows], tail = stackalloc double[3 * Width];
            moments.Clear();
            int whole = _x.Length - (_x.Length % Width);
            for (int start = 0; start < whole; start += BlockRows)
                Add(kernel, _x[start..Math.Min(whole, start + BlockRows)], _y[start..], _weights[start..], block, moments);
            if (whole == _x.Length) return;
            for (int lane = 0; lane < Width; lane++)
            {
                int i = Math.Min(whole + lane, _x.Length - 1);
                (tail[lane], tail[Width + lane], tail[(2 * Width) + lane]) = (_x[i], _y[i], i == whole + lane ? _weights[i] : 0);
            }

            Add(kernel, tail[..Width], tail[Width..], tail[(2 * Width)..], block, moments);
        }

        [MethodImpl(Hot)]
        private void Add<TKernel>(TKernel kernel, ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, ReadOnlySpan<double> ws, Span<double> block,
            Span<double> moments)
            where TKernel : struct, IKernel
        {
            ref double x = ref Start(xs), y = ref Start(ys), w = ref Start(ws), kept = ref Start(block);
            Vector<double> from = new(point), about = new(centre), unit = new(scale);
            for (nint i = 0; i < xs.Length; i += Width)
            {
                Vector<double> position = Load(ref x, i), k = kernel.Weight(Vector.Abs(position - from) * unit);
                Store((position - about) * unit, ref kept, i);
                Store(k, ref kept, i + BlockRows);
            }

            Vector<double> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, b0 = default, b1 = default, b2 = default;
            for (nint i = 0; i < xs.Length; i += Width)
            {
                Vector<double> t = Load(ref kept, i), k = Load(ref kept, i + BlockRows), kw = k * Load(ref w, i), once = kw * t, twice = once * t,
                    response = Load(ref y, i);
                (a0, a1, a2, a3, a4) = (a0 + kw, a1 + once, a2 + twice, Fma(twice, t, a3), Fma(twice, t * t, a4));
                (b0, b1, b2) = (Fma(kw, response, b0), Fma(once, response, b1), Fma(twice, response, b2));
                Store(kw * k, ref kept, i + (2 * BlockRows));
            }

            (moments[0], moments[1], moments[2], moments[3]) =
                (moments[0] + Vector.Sum(a0), moments[1] + Vector.Sum(a1), moments[2] + Vector.Sum(a2), moments[3] + Vector.Sum(a3));
            (moments[4], moments[5], moments[6], moments[7]) =
                (moments[4] + Vector.Sum(a4), moments[5] + Vector.Sum(b0), moments[6] + Vector.Sum(b1), moments[7] + Vector.Sum(b2));
            a0 = a1 = a2 = a3 = a4 = default;
            for (nint i = 0; i < xs.Length; i += Width)
            {
                Vector<double> t = Load(ref kept, i), square = t * t, kkw = Load(ref kept, i + (2 * BlockRows)), twice = kkw * square;
                (a0, a1, a2, a3, a4) = (a0 + kkw, Fma(kkw, t, a1), a2 + twice, Fma(twice, t, a3), Fma(twice, square, a4));
            }

            (moments[8], moments[9], moments[10]) = (moments[8] + Vector.Sum(a0), moments[9] + Vector.Sum(a1), moments[10] + Vector.Sum(a2));
            (moments[11], moments[12]) = (moments[11] + Vector.Sum(a3), moments[12] + Vector.Sum(a4));
        }
    }
}
