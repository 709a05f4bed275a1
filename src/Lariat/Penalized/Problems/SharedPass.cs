using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>What a <see cref="SharedPass"/> needs of one training set's problem.</summary>
internal sealed record PassMember(WorkingSet Set, SlotColumns Slots, ColumnScales Scales, RowState Rows);

/// <summary>
/// Evaluates the losses and pulls of several training sets, or of one's classes, in one pass. On tall dense data a pass for one vector is
/// bound by memory, and one for ten is a matrix product that takes about three times as long.
/// </summary>
internal static class SharedPass
{
    // Every member's links and residuals over a run stay in the first cache.
    private const int RunRows = 256;

    // A column is shifted once for all, which costs a member no digits while that is within so many deviations of its own mean.
    private const double FarthestShift = 8;

    /// <summary>Whether a member can be evaluated about the centres of another.</summary>
    public static bool CanJoin(PassMember member, PassMember leader)
    {
        ReadOnlySpan<double> own = member.Scales.Centres, shared = leader.Scales.Centres, inverseScales = member.Scales.InverseScales;
        for (int j = 0; j < own.Length; j++)
        {
            if (Math.Abs(own[j] - shared[j]) * inverseScales[j] > FarthestShift) return false;
        }

        return true;
    }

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
        for (int v = 0; v < vectors; v++) levels[v] = Gather(members[v / data.Classes], v % data.Classes, shifts, placeOf, coefficients.Column(v));

        // For each vector: its products by place, the sum of its residuals, and the loss if it is a member's first.
        ChosenColumns all = new(ListColumns(members, onlyUsed: false, placeOf, workspace), shifts);
        var lanes = new RowLanes(data.Rows, RunRows);
        MatrixSpan sums = workspace.Matrix((all.Count + 2) * vectors, lanes.Count);
        sums.Clear();
        lanes.Run(new RunJob(data, members, used, coefficients, levels, all, sums), workspace);
        MatrixView totals = MatrixView.ColumnMajor(RowLanes.Total(sums), all.Count + 2, vectors);
        for (int v = 0; v < vectors; v++) Scatter(members[v / data.Classes], v % data.Classes, shifts, placeOf, totals.Column(v)[..^1]);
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

    /// <summary>Writes a class's coefficients in the data's units, and returns the level that goes with them.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Gather(PassMember member, int k, ReadOnlySpan<double> shifts, ReadOnlySpan<int> placeOf, Span<double> coefficients)
    {
        ReadOnlySpan<int> columns = member.Slots.Columns[member.Slots.Of(k)], slots = member.Slots.Slots[member.Slots.Of(k)];
        double level = member.Set.Value[k];
        for (int i = 0; i < columns.Length; i++)
        {
            int column = columns[i];
            if (member.Set.Value[slots[i]] == 0) continue;
            double coefficient = coefficients[placeOf[column]] = member.Set.Value[slots[i]] * member.Scales.InverseScales[column];
            level -= coefficient * (member.Scales.Centres[column] - shifts[column]);
        }

        return level;
    }

    /// <summary>Turns a class's sums by place, and last that of its residuals, into pulls.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Scatter(PassMember member, int k, ReadOnlySpan<double> shifts, ReadOnlySpan<int> placeOf, ReadOnlySpan<double> sums)
    {
        ReadOnlySpan<int> columns = member.Slots.Columns[member.Slots.Of(k)], slots = member.Slots.Slots[member.Slots.Of(k)];
        double total = member.Set.Pull[k] = sums[^1];
        for (int i = 0; i < columns.Length; i++)
        {
            int column = columns[i];
            double centred = sums[placeOf[column]] - ((member.Scales.Centres[column] - shifts[column]) * total);
            member.Set.Pull[slots[i]] = centred * member.Scales.InverseScales[column];
        }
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
