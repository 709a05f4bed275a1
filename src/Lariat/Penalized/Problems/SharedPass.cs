using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Evaluates the losses and pulls of several training sets, or of one's classes, in one pass. On tall dense data a pass for one vector is
/// bound by memory, and one for ten is a matrix product that takes about three times as long.
/// </summary>
internal static class SharedPass
{
    // Every member's links and residuals over a run stay in the first cache.
    private const int RunRows = 256;

    /// <summary>Writes each member's pulls and its loss.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Evaluate(PathData data, ReadOnlySpan<PassMember> members, ReadOnlySpan<double> shifts, Span<double> losses, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int vectors = members.Length * data.Classes;
        Span<int> placeOf = workspace.Take<int>(data.Columns);
        ChosenColumns used = new(ListColumns(members, onlyUsed: true, placeOf, workspace), shifts);
        MatrixSpan coefficients = workspace.Matrix(used.Count, vectors);
        Span<double> levels = workspace.Doubles(vectors);
        coefficients.Clear();
        for (int v = 0; v < vectors; v++) levels[v] = members[v / data.Classes].Gather(v % data.Classes, shifts, placeOf, coefficients.Column(v));

        // For each vector: its products by place, the sum of its residuals, and the loss if it is a member's first.
        ChosenColumns all = new(ListColumns(members, onlyUsed: false, placeOf, workspace), shifts);
        var lanes = new RowLanes(data.Rows, RunRows);
        MatrixSpan sums = workspace.Matrix((all.Count + 2) * vectors, lanes.Count);
        sums.Clear();
        lanes.Run(new RunJob(data, members, used, coefficients, levels, all, sums), workspace);
        MatrixView totals = MatrixView.ColumnMajor(RowLanes.Total(sums), all.Count + 2, vectors);
        for (int v = 0; v < vectors; v++) members[v / data.Classes].Scatter(v % data.Classes, shifts, placeOf, totals.Column(v)[..^1]);
        for (int m = 0; m < members.Length; m++) losses[m] = totals[all.Count + 1, m * data.Classes];
    }

    /// <summary>Lists the columns that have a slot in some member, or a coefficient other than zero, and writes their places in that list.</summary>
    [MethodImpl(Simd.Hot)]
    private static Span<int> ListColumns(ReadOnlySpan<PassMember> members, bool onlyUsed, Span<int> placeOf, Workspace workspace)
    {
        placeOf.Fill(-1);
        foreach (PassMember member in members)
        {
            ReadOnlySpan<int> columns = member.Slots.Columns, slots = member.Slots.Slots;
            for (int i = 0; i < columns.Length; i++)
            {
                if (!onlyUsed || member.Set.Value[slots[i]] != 0) placeOf[columns[i]] = 0;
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
        PathData data, ReadOnlySpan<PassMember> members, ChosenColumns used, MatrixView coefficients, ReadOnlySpan<double> levels,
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
            byRow.Clear();
            data.X.Combine(_used, _coefficients, top, byRow, workspace);
            for (int m = 0; m < _members.Length; m++)
            {
                RowState rows = _members[m].Rows;
                int first = m * data.Classes;
                for (int k = 0; k < data.Classes; k++) Vectors.AddScaled(1, byRow.Column(first + k), rows.ResetLinks(k, top, count, _levels[first + k]));
                sums[_all.Count + 1, first] += rows.Evaluate(top, count);
                for (int k = 0; k < data.Classes; k++)
                {
                    rows.Residuals.Slice((k * rows.Stride) + top, count).CopyTo(byRow.Column(first + k));
                    sums[_all.Count, first + k] += Vectors.Sum(byRow.Column(first + k));
                }
            }

            data.X.Project(_all, top, byRow, sums, workspace);
        }
    }
}
