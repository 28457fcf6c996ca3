using EpiSweep.Coordinator.Planning;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Tests.Planning;

public class CellOrderTests
{
    [Theory]
    [InlineData("0.7", new long[] { 0, 1, 2, 3, 4, 5 })]
    [InlineData("\"H\"", new long[] { 0, 2, 4, 1, 3, 5 })]
    public void CellsThatShareAHurstIndexComeTogether(string hurst, long[] expected)
    {
        Study study = Studies.Growth(
            "a = [1, 2, 3]\ns = [1, 2]",
            parameters: "a = 1\ns = 1" + (hurst.Contains('H') ? "\nH = \"0.5 + s/10\"" : ""),
            more: $"[noise.B]\nkind = \"fractional\"\nhurst = {hurst}\nintegral = \"pathwise\""
        );

        var order = new CellOrder(study);

        Assert.Equal(expected, Enumerable.Range(0, 6).Select(position => order.CellAt(position)));
    }
}
