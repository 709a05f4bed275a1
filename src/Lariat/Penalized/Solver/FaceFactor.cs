using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The Cholesky factor of the Hessian, ridge included, over the free coefficients, kept up to date as they come and go. Where that
/// matrix is singular (repeated columns, more of them than rows) a pivot is raised to a floor. A Newton step then runs far along the
/// flat direction until some coefficient reaches zero, which is the step that the lasso needs.
/// </summary>
internal sealed class FaceFactor
{
    private const double SmallestPivot = 1e-11;

    // A smaller factor is in the first cache, so entering columns together saves no reading.
    private const int FewestForBlocks = 48;
    private const int LargeBlock = 5;

    // Factoring n columns afresh takes about as long as n / 18 solves.
    private const int ColumnsPerSolve = 18;

    private readonly GrowingSquare _factor = new();
    private int[] _slots = [];
    private double[] _ridges = [];
    private double _ridgeStrength;
    private int _staleSolves;

    /// <summary>The free coefficients, in the factor's order.</summary>
    public ReadOnlySpan<int> Slots => _slots.AsSpan(0, _factor.Size);

    public void Clear(int expectedSize = 0)
    {
        _factor.Clear(expectedSize);
        Buffers.Reserve(ref _slots, expectedSize);
        Buffers.Reserve(ref _ridges, expectedSize);
    }

    /// <summary>
    /// Brings the factor into line with the coefficients that are now free. Where that reads all of it, it also writes L⁻¹·slopes,
    /// which is half of the next <see cref="Solve"/>, and returns true.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool Follow(WorkingSet set, MatrixView hessian, Span<double> step, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> positions = workspace.Take<int>(set.Count);
        Span<double> isNew = set.MarkFree(workspace);
        ReadOnlySpan<int> slots = Slots;
        int leaving = 0;
        double rotations = 0;
        for (int position = 0; position < slots.Length; position++)
        {
            bool stays = isNew[slots[position]] > 0;
            isNew[slots[position]] = 0;
            if (stays) continue;
            positions[leaving++] = position;
            rotations += Math.Pow(1 - ((double)position / slots.Length), 2);
        }

        // The ridge shrinks along the path. The old factor preconditions the new system until that has cost as much as a new one.
        int worth = _factor.Size / ColumnsPerSolve;
        if (rotations > worth + 1 || (_ridgeStrength != set.RidgeStrength && _staleSolves + 2 > worth))
        {
            Clear();
            isNew = set.MarkFree(workspace);
        }
        else if (leaving > 0)
        {
            Remove(positions[..leaving], workspace);
        }

        if (_factor.Size == 0) (_ridgeStrength, _staleSolves) = (set.RidgeStrength, 0);
        Span<int> entering = positions;
        int count = Vectors.IndicesAbove(0, isNew, entering);
        bool isBlock = count >= (_factor.Size < FewestForBlocks ? LargeBlock : 1);
        if (isBlock) Append(entering[..count], set, hessian, step, workspace);
        else foreach (int slot in entering[..count]) Append(slot, set, hessian, workspace);
        return isBlock;
    }

    /// <summary>Follows a Hessian without a ridge whose rows and columns have been multiplied by a factor for each slot.</summary>
    [MethodImpl(Simd.Hot)]
    public void Rescale(ReadOnlySpan<double> factors, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> own = new ChosenRows(Slots).Pick(factors, workspace);
        for (int j = 0; j < _factor.Size; j++) Vectors.Multiply(_factor.Span.Column(j)[j..], own[j..], _factor.Span.Column(j)[j..]);
    }

    /// <summary>Closes the gaps at some rising positions in one sweep, and then rotates what their columns held into the columns that are left.</summary>
    [MethodImpl(Simd.Hot)]
    public void Remove(ReadOnlySpan<int> positions, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan factor = _factor.Span;
        int size = factor.Rows, left = size - positions.Length, first = positions[0];
        Span<int> sources = workspace.Take<int>(left - first);
        for (int position = first, gone = 0; position < size; position++)
        {
            if (gone < positions.Length && positions[gone] == position) gone++;
            else (sources[position - gone - first], _slots[position - gone], _ridges[position - gone]) = (position, _slots[position], _ridges[position]);
        }

        MatrixSpan lost = workspace.Matrix(sources.Length, positions.Length);
        for (int k = 0; k < positions.Length; k++)
            Close(factor.Column(positions[k]), positions, k + 1, positions[k] + 1, lost.Column(k)[(positions[k] - k - first)..]);
        for (int j = 0; j < first; j++) Close(factor.Column(j), positions, 1, first + 1, factor.Column(j)[first..]);
        for (int j = first; j < left; j++)
            Close(factor.Column(sources[j - first]), positions, sources[j - first] - j, sources[j - first], factor.Column(j)[j..]);
        for (int k = 0; k < positions.Length; k++)
        {
            int start = positions[k] - k;
            Cholesky.Update(factor.Slice(start, start, left - start, left - start), lost.Column(k)[(start - first)..]);
        }

        _factor.Resize(left);
    }

    /// <summary>Copies a column from a row on, passing over the gaps from the given one on.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Close(ReadOnlySpan<double> column, ReadOnlySpan<int> gaps, int gap, int row, Span<double> destination)
    {
        for (int written = 0; row < column.Length; gap++)
        {
            int end = gap < gaps.Length ? gaps[gap] : column.Length;
            if (end > row) column[row..end].CopyTo(destination[written..]);
            (written, row) = (written + end - row, end + 1);
        }
    }

    /// <summary>Solves for the Newton step, exactly or, if the ridge has moved, to the given accuracy in the slopes.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(WorkingSet set, ReadOnlySpan<double> slopes, Span<double> step, bool isHalfSolved, double accuracy, Workspace workspace)
    {
        MatrixView factor = _factor.Span;
        if (!isHalfSolved)
        {
            slopes.CopyTo(step);
            Triangular.SolveLower(factor, step);
        }

        Triangular.SolveUpper(factor.Transpose(), step);
        if (_ridgeStrength != set.RidgeStrength) Refine(set, slopes, step, accuracy, workspace);
    }

    /// <summary>Conjugate gradients on M − E, where M is what was factored and E the excess ridge. Md follows from the recurrence.</summary>
    [MethodImpl(Simd.Hot)]
    private void Refine(WorkingSet set, ReadOnlySpan<double> slopes, Span<double> step, double accuracy, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = step.Length;
        Span<double> excess = workspace.Doubles(size), residual = workspace.Doubles(size), solved = workspace.Doubles(size);
        Span<double> direction = workspace.Doubles(size), factored = workspace.Doubles(size), image = workspace.Doubles(size);
        for (int i = 0; i < size; i++) excess[i] = _ridges[i] - (set.Ridge[_slots[i]] * set.RidgeStrength);
        slopes.CopyTo(residual);
        slopes.CopyTo(factored);
        step.CopyTo(direction);
        step.Clear();
        double energy = Vectors.Dot(residual, direction);
        for (int iteration = 0; iteration < 20 + (size / ColumnsPerSolve) && energy > 0; iteration++, _staleSolves++)
        {
            Vectors.Multiply(excess, direction, image);
            Vectors.AddScaled(-1, image, factored, image);
            double curvature = Vectors.Dot(direction, image);
            if (!(curvature > 0)) break;
            Vectors.AddScaled(energy / curvature, direction, step);
            Vectors.AddScaled(-energy / curvature, image, residual);
            if (Vectors.MaxAbs(residual) <= accuracy) return;

            residual.CopyTo(solved);
            Cholesky.Solve(_factor.Span, solved);
            double previous = energy;
            energy = Vectors.Dot(residual, solved);
            Vectors.AddScaled(energy / previous, direction, solved, direction);
            Vectors.AddScaled(energy / previous, factored, residual, factored);
        }

        _staleSolves = size;
    }

    [MethodImpl(Simd.Hot)]
    private void Append(int slot, WorkingSet set, MatrixView hessian, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = _factor.Size;
        Span<double> row = workspace.Doubles(size);
        ReadOnlySpan<double> column = hessian.Column(slot);
        for (int j = 0; j < size; j++) row[j] = column[_slots[j]];
        Triangular.SolveLower(_factor.Span, row);

        double diagonal = column[slot] + Enrol(slot, set);
        MatrixSpan factor = _factor.Span;
        for (int j = 0; j < size; j++) factor.At(size, j) = row[j];
        factor.At(size, size) = Math.Sqrt(Math.Max(diagonal - Vectors.Dot(row, row), SmallestPivot * diagonal));
    }

    [MethodImpl(Simd.Hot)]
    private void Append(ReadOnlySpan<int> slots, WorkingSet set, MatrixView hessian, Span<double> step, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = _factor.Size, count = slots.Length;
        Span<double> floors = workspace.Doubles(count);
        foreach (int slot in slots) Enrol(slot, set);
        MatrixSpan factor = _factor.Span, corner = factor.Slice(size, size, count, count);

        // The new columns of the Hessian, and then the slopes.
        MatrixSpan sides = count < Triangular.FewColumns ? workspace.SpacedMatrix(size, count + 1) : workspace.Matrix(count + 1, size).Transpose();
        MatrixSpan beside = sides.Slice(0, 0, size, count).Transpose();
        ReadOnlySpan<double> slopes = set.Slope;
        for (int j = 0; j < size; j++) sides.At(j, count) = slopes[_slots[j]];
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> column = hessian.Column(slots[i]);
            for (int j = 0; j < size; j++) beside.At(i, j) = column[_slots[j]];
            for (int j = i; j < count; j++) corner.At(j, i) = column[slots[j]];
            floors[i] = SmallestPivot * (corner.At(i, i) += _ridges[size + i]);
        }

        if (size > 0)
        {
            Triangular.SolveLower(factor.Slice(0, 0, size, size), sides, workspace);
            BlockedProduct.AddGram(-1, beside.View.Transpose(), corner, workspace);
            beside.View.CopyTo(factor.Slice(size, 0, count, size));
        }

        Cholesky.FactorWithFloor(corner, floors, workspace);
        for (int j = 0; j < size; j++) step[j] = sides.At(j, count);
        Span<double> last = step.Slice(size, count);
        for (int i = 0; i < count; i++) last[i] = slopes[slots[i]];
        Products.AddProduct(-1, beside, step[..size], last);
        Triangular.SolveLower(corner, last);
    }

    /// <summary>Gives a coefficient the next position, and returns the ridge that it is factored with.</summary>
    private double Enrol(int slot, WorkingSet set)
    {
        int position = _factor.Size;
        _factor.Resize(position + 1);
        Buffers.Reserve(ref _slots, position + 1);
        Buffers.Reserve(ref _ridges, position + 1);
        _slots[position] = slot;
        return _ridges[position] = set.Ridge[slot] * set.RidgeStrength;
    }
}
