using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace EpiSweep.Worker.Tests.Support;

/// <summary>Closed forms, computed without the product's code.</summary>
internal static class Truths
{
    public static double Phi(double x) => Normal.CDF(0, 1, x);

    /// <summary>
    /// The top exponent of dX = (a Y - d1 X) dt + s1 X dB1, dY = (b X - d2 Y) dt + s2 Y dB2 with c² = a b, from the
    /// stationary law of ln(X/Y).
    /// </summary>
    public static double TwoGroups(double c, double d1, double d2, double s1, double s2)
    {
        double variance = s1 * s1 + s2 * s2;
        double order = (2 * (d2 - d1) + s2 * s2 - s1 * s1) / variance;
        double z = 4 * c / variance;
        return c
                * SpecialFunctions.BesselKScaled(Math.Abs(order - 1), z)
                / SpecialFunctions.BesselKScaled(Math.Abs(order), z)
            - d1
            - s1 * s1 / 2;
    }

    /// <summary>The built-in aids model with quiet susceptibles and one intensity on both infected groups.</summary>
    public static double Aids(double intensity) =>
        TwoGroups(Math.Sqrt(1.32e-5 * 1.5e-5 * 50 * 40) / 0.016, 0.022375, 0.022424, intensity, intensity);
}
