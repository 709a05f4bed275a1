using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Evaluates the losses and pulls of several training sets, or of one's classes, in one pass. On tall dense data a pass for one vector is
/// bound by memory, and one for ten is a matrix product that takes about three times as long.
/// </summary>
/// <remarks>
/// A rough pass reads the <see cref="Sketch"/>. It works out the changes in the links and the pulls since the last evaluation, so that its errors
/// shrink with the steps. It only steers: a solver never stops on one.
/// </remarks>
internal static class SharedPass
{
    // Every member's links and residuals over a run stay in the first cache.
    private const int RunRows = 256;

    // A rough pass gains more from longer streams.
    private const int RoughRunRows = 1024;

    /// <summary>Writes each member's pulls and its loss. Each must be able to shift to the sketch's means, or else to the first one's centres.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Evaluate(PathData data, ReadOnlySpan<PassMember> members, bool isRough, Span<double> losses, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> shifts = isRough ? data.Sketch.Means : members[0].Scales.Centres;
        int vectors = members.Length * data.Classes;
        Span<int> placeOf = workspace.Take<int>(data.Columns);
        ChosenColumns used = new(ListColumns(members, onlyUsed: true, isRough, placeOf, workspace), shifts);
        MatrixSpan coefficients = workspace.Matrix(used.Count, vectors);
        Span<double> levels = workspace.Doubles(vectors);
        coefficients.Clear();
        for (int v = 0; v < vectors; v++) levels[v] = members[v / data.Classes].Gather(v % data.Classes, isRough, shifts, placeOf, coefficients.Column(v));

        // For each vector: its products by place, the sum of its residuals, and the loss if it is a member's first.
        ChosenColumns all = new(ListColumns(members, onlyUsed: false, isRough, placeOf, workspace), shifts);
        var lanes = new RowLanes(data.Rows, isRough ? RoughRunRows : RunRows);
        MatrixSpan sums = workspace.Matrix((all.Count + 2) * vectors, lanes.Count);
        sums.Clear();
        lanes.Run(new RunJob(data, members, isRough, used, coefficients, levels, all, sums), workspace);
        MatrixView totals = MatrixView.ColumnMajor(RowLanes.Total(sums), all.Count + 2, vectors);
        for (int v = 0; v < vectors; v++) members[v / data.Classes].Scatter(v % data.Classes, shifts, placeOf, totals.Column(v)[..^1]);
        for (int m = 0; m < members.Length; m++)
        {
            losses[m] = totals[all.Count + 1, m * data.Classes];
            if (isRough) Vectors.AddScaled(1, members[m].Set.StartPull, members[m].Set.Pull);
        }
    }

    /// <summary>Lists the columns that have a slot in some member, or an amount other than zero, and writes their places in that list.</summary>
    [MethodImpl(Simd.Hot)]
    private static Span<int> ListColumns(ReadOnlySpan<PassMember> members, bool onlyUsed, bool isRough, Span<int> placeOf, Workspace workspace)
    {
        placeOf.Fill(-1);
        foreach (PassMember member in members)
        {
            ReadOnlySpan<int> columns = member.Slots.Columns, slots = member.Slots.Slots;
            for (int i = 0; i < columns.Length; i++)
            {
                if (!onlyUsed || member.Amount(slots[i], isRough) != 0) placeOf[columns[i]] = 0;
            }
        }

        Span<int> listed = workspace.Take<int>(placeOf.Length);
        int count = 0;
        for (int column = 0; column < placeOf.Length; column++)
        {
            if (placeOf[column] == 0) (listed[count], placeOf[column]) = (column, count++);
        }

        return listed[..count];
    }

    private readonly ref struct RunJob(
        PathData data, ReadOnlySpan<PassMember> members, bool isRough, ChosenColumns used, MatrixView coefficients, ReadOnlySpan<double> levels,
        ChosenColumns all, MatrixSpan sums)
        : IRowJob
    {
        private readonly ReadOnlySpan<PassMember> _members = members;
        private readonly ChosenColumns _used = used;
        private readonly MatrixView _coefficients = coefficients;
        private readonly ReadOnlySpan<double> _levels = levels;
        private readonly ChosenColumns _all = all;
        private readonly MatrixSpan _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int lane, int top, int count, Workspace workspace)
        {
            MatrixSpan byRow = workspace.SpacedMatrix(count, _levels.Length), sums = MatrixSpan.ColumnMajor(_sums.Column(lane), _all.Count + 2, _levels.Length);
            if (isRough)
            {
                data.Sketch.Combine(_used.Columns, _coefficients, top, byRow, workspace);
                ToResiduals(top, byRow, sums);
                data.Sketch.Project(_all.Columns, top, byRow, sums, workspace);
                return;
            }

            byRow.Clear();
            data.X.Combine(_used, _coefficients, top, byRow, workspace);
            ToResiduals(top, byRow, sums);
            data.X.Project(_all, top, byRow, sums, workspace);
        }

        /// <summary>Turns the columns' share of the links into residuals, or changes into changes, and adds up those and the losses.</summary>
        [MethodImpl(Simd.Hot)]
        private void ToResiduals(int top, in MatrixSpan byRow, in MatrixSpan sums)
        {
            for (int m = 0, count = byRow.Rows; m < _members.Length; m++)
            {
                RowState rows = _members[m].Rows;
                int first = m * data.Classes;
                for (int k = 0; k < data.Classes; k++)
                {
                    Span<double> own = byRow.Column(first + k);
                    rows.MoveLinks(k, top, _levels[first + k], own, isChange: isRough);
                    if (isRough) rows.Residuals.Slice((k * rows.Stride) + top, count).CopyTo(own);
                }

                sums[_all.Count + 1, first] += rows.Evaluate(top, count);
                for (int k = 0; k < data.Classes; k++)
                {
                    Span<double> own = byRow.Column(first + k);
                    ReadOnlySpan<double> residuals = rows.Residuals.Slice((k * rows.Stride) + top, count);
                    if (isRough) Vectors.AddScaled(-1, own, residuals, own);
                    else residuals.CopyTo(own);
                    sums[_all.Count, first + k] += Vectors.Sum(own);
                }
            }
        }
    }
}
