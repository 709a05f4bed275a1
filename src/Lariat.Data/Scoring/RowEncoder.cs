using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>
/// Makes the entries of a design's row that need not be zero, so that a factor costs the same however many levels it has. There are always as many,
/// and each step writes to a fixed place, since a branch or a store that depended on a level would stall the processor.
/// </summary>
internal sealed class RowEncoder
{
    // The scratch memory holds a 1, a level of 0, each variable's values or its level, and then what interactions need. Levels are integers' bits.
    private const int One = 0;
    private const int NoLevel = 1;

    private readonly Step[] _variables;
    private readonly (int Left, int Right, int Target)[] _products;
    private readonly (Factor[] Factors, int Target)[] _jointLevels;
    private readonly Entry[] _entries;
    private readonly RowNumber[] _offsets;

    // The column of each entry at each of its levels. At a baseline, whose value counts as zero, it is the complement of the first.
    private readonly int[] _columns;

    public RowEncoder(Design design, RowCompiler compiler)
    {
        var plan = new Plan();
        _variables = [.. design.Variables.Select(variable =>
        {
            int count = variable.IsFactor ? 1 : variable.Suffixes.Count;
            return new Step(variable.Compile(compiler), variable.Shortcut(compiler), plan.Place(variable, count), count, variable.IsFactor);
        })];
        foreach (Term term in design.Terms) plan.Add(term);
        (_products, _jointLevels, _entries, _columns) = ([.. plan.Products], [.. plan.JointLevels], [.. plan.Entries], [.. plan.Columns]);
        ScratchSize = plan.Size;
        _offsets = Array.ConvertAll(design.Offsets, compiler.Finite);
        HasOnlyShortcuts = _offsets.Length == 0 && _variables.All(variable => variable.Shortcut is not null);
    }

    public int ScratchSize { get; }

    public int Entries => _entries.Length;

    /// <summary>Whether <see cref="TryShortcuts"/> reads every cell that the design needs.</summary>
    public bool HasOnlyShortcuts { get; }

    /// <summary>Fills the scratch memory in the usual case. False for any other, such as a missing cell.</summary>
    [MethodImpl(Simd.Inline)]
    public bool TryShortcuts(ReadOnlySpan<Cell> row, Span<double> scratch)
    {
        foreach (ref readonly Step variable in _variables.AsSpan())
        {
            if (!variable.Shortcut!.TryWrite(row, scratch.Slice(variable.Start, variable.Count))) return false;
        }

        Interact(scratch);
        return true;
    }

    /// <summary>Fills the scratch memory from a row that lacks no cell. False if the row has no score.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public bool TryEvaluate(ReadOnlySpan<Cell> row, Span<double> scratch)
    {
        foreach (ref readonly Step variable in _variables.AsSpan())
        {
            Span<double> values = scratch.Slice(variable.Start, variable.Count);
            if (variable.Shortcut is not null && variable.Shortcut.TryWrite(row, values)) continue;
            variable.Write(row, values);
            if (double.IsNaN(values[0])) return false;
            if (variable.IsFactor) values[0] = BitConverter.Int64BitsToDouble((int)values[0]);
        }

        Interact(scratch);
        return true;
    }

    /// <summary>Writes the entries that the scratch memory stands for.</summary>
    [MethodImpl(Simd.Inline)]
    public void Encode(ReadOnlySpan<double> scratch, Span<int> columns, Span<double> values)
    {
        for (int k = 0; k < _entries.Length; k++)
        {
            int column = _columns[_entries[k].Place(scratch)], isBaseline = column >> 31;
            columns[k] = column ^ isBaseline;
            values[k] = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(scratch[_entries[k].Source]) & ~isBaseline);
        }
    }

    /// <summary>A linear model's coefficients as <see cref="Sum"/> takes them.</summary>
    public LaneCoefficient[] Arrange(LinearModel model) =>
        Array.ConvertAll(_columns, column => column < 0 ? default : new LaneCoefficient(model.Coefficients, column));

    /// <summary>The product of the row that the scratch memory stands for with some coefficients.</summary>
    [MethodImpl(Simd.Inline)]
    public double Sum(ReadOnlySpan<double> scratch, LaneCoefficient[] coefficients)
    {
        EntrySum sum = default;
        foreach (ref readonly Entry entry in _entries.AsSpan()) sum = sum.Add(coefficients[entry.Place(scratch)], scratch[entry.Source]);
        return sum.Total;
    }

    [MethodImpl(Simd.Inline)]
    public double Offset(ReadOnlySpan<Cell> row)
    {
        double sum = 0;
        foreach (RowNumber offset in _offsets) sum += offset(row);
        return sum;
    }

    [MethodImpl(Simd.Inline)]
    private static int LevelAt(ReadOnlySpan<double> scratch, int place) => (int)BitConverter.DoubleToInt64Bits(scratch[place]);

    [MethodImpl(Simd.Inline)]
    private void Interact(Span<double> scratch)
    {
        (scratch[One], scratch[NoLevel]) = (1, 0);
        foreach ((int left, int right, int target) in _products) scratch[target] = scratch[left] * scratch[right];
        foreach ((Factor[] factors, int target) in _jointLevels)
        {
            // Any factor's baseline clears every bit of the mask, and so is the joint level 0.
            (int joint, int mask) = (1, -1);
            foreach (Factor factor in factors)
            {
                int level = LevelAt(scratch, factor.Source) - factor.Skipped;
                (joint, mask) = (joint + (factor.Stride * level), mask & ~(level >> 31));
            }

            scratch[target] = BitConverter.Int64BitsToDouble(joint & mask);
        }
    }

    private readonly record struct Step(RowWriter Write, Shortcut? Shortcut, int Start, int Count, bool IsFactor);

    private readonly record struct Factor(int Source, int Stride, int Skipped);

    /// <summary>The places of its value and its level in the scratch memory, and that of its level 0 in the list of columns.</summary>
    private readonly record struct Entry(int Source, int Level, int First)
    {
        [MethodImpl(Simd.Inline)]
        public int Place(ReadOnlySpan<double> scratch) => First + LevelAt(scratch, Level);
    }

    private sealed class Plan
    {
        private readonly Dictionary<Variable, int> _starts = [];

        public int Size { get; private set; } = NoLevel + 1;

        public List<(int, int, int)> Products { get; } = [];

        public List<(Factor[], int)> JointLevels { get; } = [];

        public List<Entry> Entries { get; } = [];

        public List<int> Columns { get; } = [];

        public int Place(Variable variable, int count)
        {
            _starts[variable] = Size;
            Size += count;
            return _starts[variable];
        }

        /// <summary>The first variable's columns change fastest, and the products are taken in the order that a table's are.</summary>
        public void Add(Term term)
        {
            (List<Factor> factors, int[] shifts, (int Column, int Source)[] numbers, int stride) = ([], [0], [(term.FirstColumn, One)], 1);
            foreach ((Variable Variable, bool DropsBaseline) part in term.Parts)
            {
                int start = _starts[part.Variable];
                IEnumerable<int> owns = Enumerable.Range(0, Term.Width(part));
                if (part.Variable.IsFactor)
                {
                    factors.Add(new(start, shifts.Length, part.DropsBaseline ? 1 : 0));
                    shifts = [.. owns.SelectMany(own => shifts.Select(shift => shift + (stride * own)))];
                }
                else
                {
                    numbers = [.. owns.SelectMany(own => numbers.Select(number => (number.Column + (stride * own), Times(number.Source, start + own))))];
                }

                stride *= Term.Width(part);
            }

            int level = factors switch { [] => NoLevel, [Factor only] => only.Source, _ => Join(factors) };
            foreach ((int column, int source) in numbers)
            {
                Entries.Add(new(source, level, Columns.Count));
                if (factors is not ([] or [{ Skipped: 0 }])) Columns.Add(~column);
                Columns.AddRange(shifts.Select(shift => column + shift));
            }
        }

        private int Times(int left, int right)
        {
            if (left == One) return right;
            Products.Add((left, right, Size));
            return Size++;
        }

        private int Join(List<Factor> factors)
        {
            JointLevels.Add(([.. factors], Size));
            return Size++;
        }
    }
}
