using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>One training set's problem, for a pass whose columns are shifted alike for every training set.</summary>
internal sealed record PassMember(WorkingSet Set, SlotColumns Slots, ColumnScales Scales, RowState Rows)
{
    // A shift costs no digits while it is within so many deviations of the column's own centre.
    private const double FarthestShift = 8;

    /// <summary>Whether it can be evaluated about some shifts.</summary>
    [MethodImpl(Simd.Hot)]
    public bool CanShift(ReadOnlySpan<double> shifts)
    {
        ReadOnlySpan<double> centres = Scales.Centres, inverseScales = Scales.InverseScales;
        for (int j = 0; j < centres.Length; j++)
        {
            if (!(Math.Abs(centres[j] - shifts[j]) * inverseScales[j] <= FarthestShift)) return false;
        }

        return true;
    }

    /// <summary>A slot's value, or for a rough pass its change since the start of the move.</summary>
    [MethodImpl(Simd.Inline)]
    public double Amount(int slot, bool isRough) => isRough ? Set.Value[slot] - Set.StartValue[slot] : Set.Value[slot];

    /// <summary>Writes a class's amounts in the data's units, and returns the level that goes with them.</summary>
    [MethodImpl(Simd.Hot)]
    public double Gather(int k, bool isRough, ReadOnlySpan<double> shifts, ReadOnlySpan<int> placeOf, Span<double> coefficients)
    {
        ReadOnlySpan<int> columns = Slots.Columns[Slots.Of(k)], slots = Slots.Slots[Slots.Of(k)];
        double level = Amount(k, isRough);
        for (int i = 0; i < columns.Length; i++)
        {
            (int column, double amount) = (columns[i], Amount(slots[i], isRough));
            if (amount == 0) continue;
            double coefficient = coefficients[placeOf[column]] = amount * Scales.InverseScales[column];
            level -= coefficient * (Scales.Centres[column] - shifts[column]);
        }

        return level;
    }

    /// <summary>Turns a class's sums by place, and last that of its residuals, into pulls.</summary>
    [MethodImpl(Simd.Hot)]
    public void Scatter(int k, ReadOnlySpan<double> shifts, ReadOnlySpan<int> placeOf, ReadOnlySpan<double> sums)
    {
        ReadOnlySpan<int> columns = Slots.Columns[Slots.Of(k)], slots = Slots.Slots[Slots.Of(k)];
        double total = Set.Pull[k] = sums[^1];
        for (int i = 0; i < columns.Length; i++)
        {
            int column = columns[i];
            double centred = sums[placeOf[column]] - ((Scales.Centres[column] - shifts[column]) * total);
            Set.Pull[slots[i]] = centred * Scales.InverseScales[column];
        }
    }
}
