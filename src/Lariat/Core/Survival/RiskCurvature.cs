using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// What the Hessian of a partial likelihood in the links falls short of its diagonal part: UᵀU, where U has a row for each time, and a
/// second for each time with Efron's ties. U is never formed. The buffers are reused.
/// </summary>
internal sealed class RiskCurvature
{
    private const int ColumnsPerPiece = 8;

    private EventTimes _times = null!;
    private double[] _risks = [];
    private Factors[] _factors = [];
    private int _rank;

    [MethodImpl(Simd.Hot)]
    public void Set(EventTimes times, ReadOnlySpan<double> risks, ReadOnlySpan<Factors> factors)
    {
        (_times, _rank) = (times, times.Count);
        risks.CopyTo(Buffers.Sized(ref _risks, times.Rows));
        factors.CopyTo(Buffers.Sized(ref _factors, times.Rows));
        foreach (ref readonly Factors own in factors) _rank += own.Second != 0 ? 1 : 0;
    }

    /// <summary>result ← result − UᵀU·change.</summary>
    [MethodImpl(Simd.Hot)]
    public void Subtract(ReadOnlySpan<double> change, Span<double> result, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> rows = workspace.Doubles(_times.Rows), image = workspace.Doubles(_rank);
        Span<double> atRisk = workspace.Doubles(_times.Count), ofEvents = workspace.Doubles(_times.Count);
        change.CopyTo(rows);
        Multiply(rows, image, workspace);
        for (int time = 0, second = atRisk.Length; time < atRisk.Length; time++)
        {
            Factors own = _factors[time];
            atRisk[time] = own.AtRisk * image[time];
            ofEvents[time] = (own.OfEvents * image[time]) + (own.Second != 0 ? own.Second * image[second++] : 0);
        }

        _times.Sums.ByRow(atRisk, ofEvents, rows, workspace);
        Vectors.Multiply(rows, _risks.AsSpan(0, rows.Length), rows);
        Vectors.AddScaled(-1, rows, result);
    }

    /// <summary>products ← products − leftᵀUᵀU·right. The right columns must be among the left ones.</summary>
    public void Subtract(ColumnMatrix x, ChosenColumns left, ChosenColumns right, MatrixSpan products, Workspace workspace)
    {
        // U·X is dense, so for many levels or words it would outweigh the data.
        using Workspace.Frame frame = workspace.Enter();
        double entries = (double)_rank * left.Count;
        bool isWhole = right.Count == left.Count && entries / GramMatrix.ProductSpeed <= x.PassCost(left.Columns)
            && entries <= Math.Min(1 << 27, (8 * x.Entries(left.Columns)) + (1 << 22));
        MatrixSpan images = isWhole ? workspace.Matrix(_rank, left.Count) : products;
        var job = new ColumnJob(this, x, isWhole ? default : left, right, images);
        workspace.Run((right.Count + ColumnsPerPiece - 1) / ColumnsPerPiece, ref job);
        if (!isWhole) return;
        BlockedProduct.AddGram(-1, images.View, products, workspace);
        MatrixCopy.MirrorLower(products);
    }

    /// <summary>image ← U·rows. The rows are overwritten.</summary>
    [MethodImpl(Simd.Hot)]
    private void Multiply(Span<double> rows, Span<double> image, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> ofEvents = workspace.Doubles(_times.Count);
        Vectors.Multiply(rows, _risks.AsSpan(0, rows.Length), rows);
        _times.Sums.ByTime(rows, image[..ofEvents.Length], ofEvents, workspace);
        for (int time = 0, second = ofEvents.Length; time < ofEvents.Length; time++)
        {
            ref readonly Factors own = ref _factors[time];
            image[time] = (own.AtRisk * image[time]) + (own.OfEvents * ofEvents[time]);
            if (own.Second != 0) image[second++] = own.Second * ofEvents[time];
        }
    }

    /// <summary>With A and B the sums of risk × value over a time's risk set and its events, its rows give AtRisk·A + OfEvents·B and Second·B.</summary>
    internal readonly record struct Factors(double AtRisk, double OfEvents, double Second)
    {
        /// <summary>Completes the square of scale²·(plain·A² − 2·crossed·AB + events·B²).</summary>
        [MethodImpl(Simd.Inline)]
        public static Factors Of(double plain, double crossed, double events, double scale)
        {
            double first = Math.Sqrt(plain) * scale;
            return crossed == 0 ? new(first, 0, 0)
                : new(first, -first * crossed / plain, Math.Sqrt(Math.Max(0, events - (crossed * (crossed / plain)))) * scale);
        }
    }

    /// <summary>Writes each right column's image, or if there are left columns, takes its products with them off the result.</summary>
    private readonly ref struct ColumnJob(RiskCurvature curvature, ColumnMatrix x, ChosenColumns left, ChosenColumns right, MatrixSpan result) : IJob
    {
        private readonly ChosenColumns _left = left;
        private readonly ChosenColumns _right = right;
        private readonly MatrixSpan _result = result;

        public void Run(int piece, Workspace workspace)
        {
            Span<double> column = workspace.Doubles(x.Rows), back = workspace.Doubles(_left.Count > 0 ? x.Rows : 0), products = workspace.Doubles(_left.Count);
            for (int k = piece * ColumnsPerPiece; k < Math.Min(_right.Count, (piece + 1) * ColumnsPerPiece); k++)
            {
                x.Read(_right.Columns[k], _right.Shift(k), new(0, x.Rows), column);
                if (_left.Count == 0)
                {
                    curvature.Multiply(column, _result.Column(k), workspace);
                    continue;
                }

                back.Clear();
                curvature.Subtract(column, back, workspace);
                Passes.Project(x, _left, back, products, workspace);
                Vectors.AddScaled(1, products, _result.Column(k));
            }
        }
    }
}
