using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests.Running;

public class ExportTests
{
    [Fact]
    public async Task TheCsvHoldsEveryBitOfTheTable()
    {
        using var sandbox = new Sandbox();
        sandbox.Write(
            "study.toml",
            Sweeps.Logistic("n = { from = 1, to = 9, count = 7 }") + "\n[boundary]\nalong = \"n\"\ntolerance = 0.01"
        );
        await sandbox.Succeed("run", "study.toml", "--out", "out");

        foreach (string table in (string[])["results", "boundary"])
        {
            string csv = sandbox.Write(
                $"{table}.csv",
                (await sandbox.Succeed("export", "out", "--table", table)).Output
            );
            Assert.Equal(
                Sql.Table(sandbox.PathOf($"out/{table}.parquet")).Select(row => row.ToString()),
                Sql.Query($"select * from read_csv('{csv}')").Select(row => row.ToString())
            );
        }
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+1", "'+1")]
    [InlineData("-beta", "'-beta")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t=1", "' =1")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("a\n=1", "a =1")]
    [InlineData("say \"a, b\"", "\"say \"\"a, b\"\"\"")]
    [InlineData("\e[2J", "\uFFFD[2J")]
    public void TextCannotBecomeAFormulaOrAnotherField(string text, string field) =>
        Assert.Equal(field, Csv.Field(text));
}
