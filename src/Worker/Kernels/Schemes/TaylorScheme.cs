using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models.Analysis;

namespace EpiSweep.Worker.Kernels.Schemes;

/// <summary>
/// The Itô-Taylor schemes that papers use, both of weak order 1: Euler-Maruyama (strong order 1/2) and Milstein (strong
/// order 1 if the noises commute; it has no Lévy areas). Rough noises have no derivative and always take Euler's step.
/// </summary>
internal sealed class TaylorScheme(NoiseForms forms, bool isMilstein) : IScheme
{
    // These schemes are there to repeat a paper, so the step stays as it was given.
    public ImmutableArray<int> Refinements => [1];

    public bool Spreads(Channel channel) => false;

    public Expression[] Step(Guards guards)
    {
        Dynamics dynamics = forms.Dynamics;
        Expression[] x = Field.Identity(dynamics.Size);
        Expression[] drift = dynamics.ItoDrift();
        Expression[] noisy = forms.Proportional.Length == dynamics.Channels.Length ? Scaled(x) : Pushed(x);
        return guards.Floor(x, Field.Move(noisy, Symbols.Step, drift), guards.Inflows(drift));
    }

    // With w = s dB the step is x (1 + w + (w² - s² dt)/2), and the factor needs no state.
    private Expression[] Scaled(Expression[] x) =>
        [
            .. x.Zip(forms.RelativeMoves(_ => true), (value, w) =>
                value * (isMilstein ? w.Move * (0.5 * w.Move + 1) + (1 - 0.5 * w.Variance) : w.Move + 1)
            ),
        ];

    // With V the sum of g dB, Milstein's term is (V·∇)V/2 less its mean.
    private Expression[] Pushed(Expression[] x)
    {
        Expression[] moved = Field.Move(x, 1, Shape.TruncateRoots(Field.Push(forms.Dynamics.Channels, x.Length)));
        if (!isMilstein)
            return moved;
        Channel[] smooth = [.. forms.Dynamics.Channels.Except(forms.Rough)];
        Expression[] push = Field.Push(smooth, x.Length);
        Expression[] second = Derivative.Along(push, leaf => leaf.Operator == Operator.State ? push[leaf.Index] : 0);
        foreach (Channel channel in smooth)
        foreach (var (term, rate) in channel.Terms.Zip(channel.RatesOf(channel.Coefficients)))
            second[term.Variable] -= Symbols.Variance(channel.Noise) * Symbols.Step * rate;
        return Field.Move(moved, 0.5, second);
    }
}
