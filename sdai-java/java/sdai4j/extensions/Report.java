package sdai4j.extensions;

import java.util.Arrays;
import java.util.List;

/** The result of {@link Models#validate}. */
public final class Report {
    private final List<Finding> findings;
    private final List<Finding> notEvaluated;
    private final List<Erratum> errata;

    Report(Object[] fields) {
        findings = Arrays.stream((Object[])fields[0]).map(Finding::new).toList();
        notEvaluated = Arrays.stream((Object[])fields[1]).map(Finding::new).toList();
        errata = Arrays.stream((Object[])fields[2]).map(Erratum::new).toList();
    }

    /** Whether every constraint was evaluated, and none is violated. */
    public boolean isValid() { return findings.isEmpty() && notEvaluated.isEmpty(); }

    /** The constraints that are violated. */
    public List<Finding> findings() { return findings; }

    /** The constraints that neither passed nor failed, each with the reason. */
    public List<Finding> notEvaluated() { return notEvaluated; }

    /** The corrections of published rules that changed a result. */
    public List<Erratum> errata() { return errata; }

    @Override
    public String toString() {
        String open = isValid() ? "valid" : "undecided";
        return (findings.isEmpty() ? open : "not valid") + " (findings: " + findings.size() +
            ", not evaluated: " + notEvaluated.size() + ", errata: " + errata.size() + ")";
    }
}
