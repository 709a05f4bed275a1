using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A Hessian over a working set, known by its products with vectors.</summary>
internal interface IHessianProduct
{
    /// <summary>result ← result − H·vector.</summary>
    void Subtract(ReadOnlySpan<double> vector, Span<double> result, Workspace workspace);

    void Diagonal(Span<double> diagonal);

    /// <summary>Whether entries between some of these slots are known, and may be other than 0.</summary>
    bool Joins(ReadOnlySpan<int> slots);

    /// <summary>For slots that it joins.</summary>
    double Entry(int slot, int other);
}

/// <summary>A Hessian in memory, with both triangles. For several responses it stands once for each, along the diagonal.</summary>
internal readonly ref struct StoredHessian(MatrixView hessian) : IHessianProduct
{
    // Up to this size it costs more to find the columns that can be skipped than to multiply by them.
    private const int SmallSet = 32;

    private readonly MatrixView _hessian = hessian;

    public void Subtract(ReadOnlySpan<double> vector, Span<double> result, Workspace workspace)
    {
        int size = _hessian.Rows, copies = vector.Length / size;
        if (copies > 2) SubtractSeveral(MatrixView.ColumnMajor(vector, size, copies), MatrixSpan.ColumnMajor(result, size, copies), workspace);
        else for (int top = 0; top < vector.Length; top += size) SubtractOne(vector.Slice(top, size), result.Slice(top, size), workspace);
    }

    [MethodImpl(Simd.Hot)]
    public void Diagonal(Span<double> diagonal)
    {
        int size = _hessian.Rows;
        for (int slot = 0; slot < size; slot++) diagonal[slot] = _hessian.At(slot, slot);
        for (int top = size; top < diagonal.Length; top += size) diagonal[..size].CopyTo(diagonal[top..]);
    }

    /// <summary>One slot from each response has nothing between them.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Joins(ReadOnlySpan<int> slots)
    {
        int inFirst = 0;
        foreach (int slot in slots) inFirst += slot < _hessian.Rows ? 1 : 0;
        return inFirst > 1;
    }

    [MethodImpl(Simd.Inline)]
    public double Entry(int slot, int other)
    {
        int size = _hessian.Rows;
        return slot < size && other < size ? _hessian.At(slot, other) : slot / size == other / size ? _hessian.At(slot % size, other % size) : 0;
    }

    /// <summary>Columns that only meet zeros are not read.</summary>
    [MethodImpl(Simd.Hot)]
    private void SubtractSeveral(MatrixView vectors, MatrixSpan results, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> used = workspace.Take<int>(vectors.Rows);
        Span<double> sizes = workspace.Zeros(vectors.Rows);
        for (int m = 0; m < vectors.Columns; m++) Loops.Map(default(Nonzeros), vectors.Column(m), sizes, sizes);
        int count = Vectors.IndicesAbove(0, sizes, used);
        if (8 * count > 7 * vectors.Rows)
        {
            SeveralVectors.Combine(_hessian, [], -1, vectors, results);
            return;
        }

        MatrixSpan values = workspace.Matrix(count, vectors.Columns);
        MatrixCopy.Gather(vectors, used[..count], values);
        SeveralVectors.Combine(_hessian, used, -1, values, results);
    }

    [MethodImpl(Simd.Hot)]
    private void SubtractOne(ReadOnlySpan<double> vector, Span<double> result, Workspace workspace)
    {
        if (vector.Length <= SmallSet)
        {
            SymmetricKernel.SubtractSmall(_hessian, vector, result);
            return;
        }

        // The product is bound by memory, so it reads whichever is less: the columns that are not multiplied by zero, or one triangle.
        using Workspace.Frame frame = workspace.Enter();
        Span<double> values = workspace.Doubles(vector.Length);
        Span<int> used = workspace.Take<int>(vector.Length);
        Vectors.Abs(vector, values);
        int count = Vectors.IndicesAbove(0, values, used);
        if (2 * count > vector.Length || !double.IsFinite(Vectors.Sum(values)))
        {
            SymmetricKernel.Subtract(_hessian, vector, result);
            return;
        }

        for (int k = 0; k < count; k++) values[k] = vector[used[k]];
        ColumnKernels.Combine(_hessian, used, [], -1, values[..count], result);
    }

    /// <summary>y + 1 where x is anything but zero, NaN included.</summary>
    private readonly struct Nonzeros : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => y + Simd.Where(~Vector.Equals(x, default), Vector<double>.One);
    }
}

/// <summary>A Hessian that is too large to hold, by passes over its factors. It lives in the scope of the workspace that it was made in.</summary>
internal readonly ref struct ImplicitHessian : IHessianProduct
{
    private readonly IFactoredHessian _factors;
    private readonly Span<double> _diagonal;

    public ImplicitHessian(IFactoredHessian factors, int slots, Workspace workspace)
    {
        _factors = factors;
        _diagonal = workspace.Doubles(slots);
        factors.Diagonal(_diagonal, workspace);
    }

    public void Subtract(ReadOnlySpan<double> vector, Span<double> result, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> image = workspace.Doubles(_factors.ImageLength), weighted = workspace.Doubles(image.Length), product = workspace.Doubles(vector.Length);
        _factors.SetImage(vector, image, workspace);
        _factors.Weigh(image, weighted, workspace);
        _factors.Project(weighted, product, workspace);
        Vectors.AddScaled(-1, product, result);
    }

    public void Diagonal(Span<double> diagonal) => _diagonal.CopyTo(diagonal);

    public bool Joins(ReadOnlySpan<int> slots) => false;

    public double Entry(int slot, int other) => throw new NotSupportedException();
}
