using System.Data;

namespace Lariat.Data.Tests;

public class TypedSourceTests
{
    private static readonly Order[] Orders =
        [new(1.5m, "007", true, DayOfWeek.Monday, new(1970, 1, 2), [1]), new(null, null, false, DayOfWeek.Friday, new(1970, 1, 11), [])];

    [Fact]
    public void RecordsGiveTheirPropertiesOrTheMembersThatAreNamed()
    {
        Assert.Equal("Price=1.5,NA Zip=007,NA Paid=TRUE,FALSE Day=Monday,Friday Date=1,10", Table.FromRecords(Orders).Dump());
        Assert.Equal("twice=3,NA zip=007,NA", Table.FromRecords(Orders, new() { { "twice", order => 2 * order.Price }, { "zip", order => order.Zip } }).Dump());
        Csv.Refused("row 2 of the records is null", () => Table.FromRecords([Orders[0], null]));
    }

    [Fact]
    public void ADataTableAndItsReaderKeepTheirTypes()
    {
        using var source = new DataTable();
        source.Columns.AddRange([new("n", typeof(short)), new("zip"), new("wait", typeof(TimeSpan)), new("blob", typeof(byte[])), new("any", typeof(object))]);
        source.Rows.Add((short)3, "01", TimeSpan.FromHours(6), new byte[1], 2);
        source.Rows.Add(DBNull.Value, "1", DBNull.Value, DBNull.Value, "two");
        using DataTableReader reader = source.CreateDataReader();
        Assert.All([Table.From(source), Table.From(reader)], table => Assert.Equal("n=3,NA zip=01,1 wait=0.25,NA any=2,two", table.Dump()));
        Csv.Refused("In column 'any' on row 1", () => Formula.Parse("~ any").Bind(Table.From(source)));
    }

    private sealed record Order(decimal? Price, string? Zip, bool Paid, DayOfWeek Day, DateOnly Date, int[] Items);
}
