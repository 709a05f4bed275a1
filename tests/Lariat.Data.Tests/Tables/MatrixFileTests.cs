using System.Runtime.InteropServices;
using System.Text;

namespace Lariat.Data.Tests;

public class MatrixFileTests
{
    private const string Svm = "# two rows\n+1 3:0.5 1:2 # in any order\n\n-1 qid:7 2:-1e1\n";

    [Theory]
    [InlineData("False", "y=1,4 x1=2,5 x2=3,6")]
    [InlineData("True", "y=1,2 x1=3,4 x2=5,6")]
    public void NpyIsReadInEitherOrder(string fortran, string expected) => Assert.Equal(expected, Csv.Read(Npy("<f8", fortran, "2, 3"), name: "d.npy").Dump());

    [Theory]
    [InlineData("<f8", "2000000000000, 3", "cut short")]
    [InlineData("<c16", "2, 3", "c16")]
    [InlineData("<f8", "6,", "two dimensions")]
    public void AnNpyHeaderIsNotBelieved(string type, string shape, string naming) =>
        Csv.Refused(naming, () => Csv.Read(Npy(type, "True", shape), name: "d.npy"));

    [Fact]
    public void LibsvmStaysSparseUnlessTheFormulaNeedsColumns()
    {
        Table table = Csv.Read(Svm, name: "d.svm");
        Assert.Equal("y=1,-1 x1=2,0 x2=0,-10 x3=0.5,0", table.Dump());
        Assert.Equal([2, -10, 0.5], table.DefaultFormula!.Bind(table).SparseX!.Values);
        Assert.Equal([1, 0], Formula.Parse("y ~ x1:x3").Bind(table).X.Column(0));
    }

    [Theory]
    [InlineData("1 1:2\n1 20000001:2\n", "line 2 of d.svm, '20000001:2' has an index outside")]
    [InlineData("1 99999999999:2\n", "has an index outside")]
    [InlineData("1 1:2 2\n", "'2' is not of the form index:value")]
    [InlineData("1 1:x\n", "'1:x' has a value")]
    [InlineData("1:2\n", "not a numeric label")]
    [InlineData("\n1 2:1 2:3\n", "line 2 of d.svm, index 2 appears twice")]
    public void AMalformedLibsvmLineIsNamed(string text, string naming) => Csv.Refused(naming, () => Csv.Read(text, name: "d.svm"));

    [Seeded(300)]
    public void DamageGivesAClearErrorAndNeverACrash(int seed)
    {
        Csv.SurvivesDamage(seed, Npy("<f8", "False", "2, 3"), bytes => Csv.Read(bytes, name: "d.npy"));
        Csv.SurvivesDamage(seed, Encoding.ASCII.GetBytes(Svm), bytes => Csv.Read(bytes, name: "d.svm"));
    }

    private static byte[] Npy(string type, string fortran, string shape)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header), .. MemoryMarshal.AsBytes<double>([1, 2, 3, 4, 5, 6])];
    }
}
