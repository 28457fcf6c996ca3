using System.Text;
using EpiSweep.Shared.Input;

namespace EpiSweep.Shared.Language;

/// <summary>
/// Prints a formula as it was understood. Spacing, needless brackets, (t), look-alike characters and the star before
/// a differential leave no trace, so the print also tells whether two formulas are the same.
/// </summary>
internal sealed class SyntaxPrinter(Names names)
{
    private readonly StringBuilder text = new();

    public string Print(Syntax syntax)
    {
        text.Clear();
        Write(syntax, Rank.Or);
        return text.ToString();
    }

    private static Rank RankOf(Syntax syntax) =>
        syntax switch
        {
            ChainSyntax chain => chain.Rank,
            NegationSyntax or NumberSyntax { Value: < 0 } => Rank.Negation,
            PowerSyntax => Rank.Power,
            _ => Rank.Atom,
        };

    private void Write(Syntax syntax, Rank loosest)
    {
        bool bracketed = RankOf(syntax) < loosest;
        text.Append(bracketed ? "(" : "");
        switch (syntax)
        {
            case NumberSyntax number:
                text.Append(Decimals.Show(number.Value));
                break;
            case NameSyntax name:
                text.Append(name.Name == "π" && names[name.Name] is null ? "pi" : name.Name);
                break;
            case VariationSyntax variation:
                text.Append("d<").Append(variation.Noise).Append('>');
                break;
            case CallSyntax call when names.IsFunctionOfTime(call):
                text.Append(call.Callee.Name);
                break;
            case CallSyntax call:
                text.Append(Functions.Canonical(call.Callee.Name));
                for (int i = 0; i < call.Arguments.Count; i++)
                {
                    text.Append(i == 0 ? "(" : ", ");
                    Write(call.Arguments[i], Rank.Or);
                }
                text.Append(')');
                break;
            case NegationSyntax negation:
                text.Append('-');
                Write(negation.Operand, Rank.Negation);
                break;
            case PowerSyntax power:
                Write(power.Base, Rank.Atom);
                text.Append('^');
                Write(power.Exponent, Rank.Negation);
                break;
            case ChainSyntax chain:
                Write(chain.First, chain.Rank);
                foreach (Link link in chain.Links)
                {
                    text.Append(Joint(link));
                    Write(link.Operand, chain.Rank + 1);
                }
                break;
        }
        text.Append(bracketed ? ")" : "");
    }

    private string Joint(Link link) =>
        link.Operator switch
        {
            "" or "*" => names.IsDifferential(link.Operand) ? " " : "*",
            "/" => "/",
            _ => $" {link.Operator} ",
        };
}
