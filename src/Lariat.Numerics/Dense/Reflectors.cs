using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Householder reflections I − τvvᵀ, where v is a head of 1 and a tail. Four are applied at once, so that each load serves four.</summary>
internal static class Reflectors
{
    public const int Group = 4;

    // The reciprocal of anything smaller could overflow.
    private const double Negligible = 1e-300;

    /// <summary>Makes the reflection that gathers a vector into its head, leaves v's tail in place of the vector's, and returns τ.</summary>
    public static double Make(ref double head, Span<double> tail)
    {
        double rest = Vectors.Norm(tail);
        if (rest < Negligible) return 0;
        double gathered = -Math.CopySign(double.Hypot(head, rest), head), scale = (gathered - head) / gathered;
        Vectors.Scale(1 / (head - gathered), tail);
        head = gathered;
        return scale;
    }

    /// <summary>Reflects one vector.</summary>
    public static void Apply(double scale, ReadOnlySpan<double> reflector, ref double head, Span<double> tail)
    {
        double amount = scale * (head + Vectors.Dot(reflector, tail));
        head -= amount;
        Vectors.AddScaled(-amount, reflector, tail);
    }

    /// <summary>
    /// Applies the four reflections in the columns of <paramref name="v"/>, first to last, to every column of <paramref name="target"/>.
    /// If <paramref name="heads"/> has rows, v holds only tails, and reflection k has its head in row k of that matrix.
    /// </summary>
    [MethodImpl(Hot)]
    public static void ApplyGroup(MatrixView v, ReadOnlySpan<double> scales, MatrixSpan heads, MatrixSpan target)
    {
        if (target.Columns == 0) return;
        Span<double> overlaps = stackalloc double[Group * Group], amounts = stackalloc double[2 * Group];
        Project(v, ref v.At(0, 0), ref v.At(0, 1), overlaps);
        overlaps[(2 * Group) + 3] = Vectors.Dot(v.Column(2), v.Column(3));
        for (int j = 0; j < target.Columns; j += 2)
        {
            // An odd last column is paired with itself: both halves then write the same values.
            int pair = Math.Min(2, target.Columns - j);
            ref double left = ref target.At(0, j), right = ref target.At(0, j + pair - 1);
            Project(v, ref left, ref right, amounts);
            for (int side = 0; side < pair; side++)
            {
                Span<double> own = amounts.Slice(side * Group, Group);
                for (int k = 0; k < Group; k++)
                {
                    double product = heads.Rows > 0 ? own[k] + heads.At(k, j + side) : own[k];
                    for (int earlier = 0; earlier < k; earlier++) product += overlaps[(earlier * Group) + k] * own[earlier];
                    own[k] = -scales[k] * product;
                    if (heads.Rows > 0) heads.At(k, j + side) += own[k];
                }
            }

            if (pair == 1) amounts[..Group].CopyTo(amounts[Group..]);
            Combine(v, amounts, ref left, ref right);
        }
    }

    /// <summary>products ← [Vᵀleft, Vᵀright].</summary>
    [MethodImpl(Hot)]
    private static void Project(in MatrixView v, ref double left, ref double right, Span<double> products)
    {
        ref double a = ref v.At(0, 0), b = ref v.At(0, 1), c = ref v.At(0, 2), d = ref v.At(0, 3);
        Vector<double> la = default, lb = default, lc = default, ld = default, ra = default, rb = default, rc = default, rd = default;
        nint i = 0, rows = v.Rows;
        for (; i <= rows - Width; i += Width)
        {
            Vector<double> l = Load(ref left, i), r = Load(ref right, i), va = Load(ref a, i), vb = Load(ref b, i), vc = Load(ref c, i), vd = Load(ref d, i);
            (la, lb, lc, ld) = (Fma(va, l, la), Fma(vb, l, lb), Fma(vc, l, lc), Fma(vd, l, ld));
            (ra, rb, rc, rd) = (Fma(va, r, ra), Fma(vb, r, rb), Fma(vc, r, rc), Fma(vd, r, rd));
        }

        (products[0], products[1], products[2], products[3]) = (Vector.Sum(la), Vector.Sum(lb), Vector.Sum(lc), Vector.Sum(ld));
        (products[4], products[5], products[6], products[7]) = (Vector.Sum(ra), Vector.Sum(rb), Vector.Sum(rc), Vector.Sum(rd));
        for (; i < rows; i++)
        {
            for (int k = 0; k < Group; k++)
            {
                products[k] += v.At((int)i, k) * At(ref left, i);
                products[Group + k] += v.At((int)i, k) * At(ref right, i);
            }
        }
    }

    /// <summary>[left, right] ← [left, right] + V·amounts.</summary>
    [MethodImpl(Hot)]
    private static void Combine(in MatrixView v, ReadOnlySpan<double> amounts, ref double left, ref double right)
    {
        ref double a = ref v.At(0, 0), b = ref v.At(0, 1), c = ref v.At(0, 2), d = ref v.At(0, 3);
        Vector<double> la = new(amounts[0]), lb = new(amounts[1]), lc = new(amounts[2]), ld = new(amounts[3]);
        Vector<double> ra = new(amounts[4]), rb = new(amounts[5]), rc = new(amounts[6]), rd = new(amounts[7]);
        nint i = 0, rows = v.Rows;
        for (; i <= rows - Width; i += Width)
        {
            Vector<double> va = Load(ref a, i), vb = Load(ref b, i), vc = Load(ref c, i), vd = Load(ref d, i);
            Vector<double> l = Fma(vd, ld, Fma(vc, lc, Fma(vb, lb, Fma(va, la, Load(ref left, i)))));
            Store(Fma(vd, rd, Fma(vc, rc, Fma(vb, rb, Fma(va, ra, Load(ref right, i))))), ref right, i);
            Store(l, ref left, i);
        }

        for (; i < rows; i++)
        {
            double l = At(ref left, i), r = At(ref right, i);
            for (int k = 0; k < Group; k++) (l, r) = (l + (v.At((int)i, k) * amounts[k]), r + (v.At((int)i, k) * amounts[Group + k]));
            (At(ref left, i), At(ref right, i)) = (l, r);
        }
    }
}
