import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.extensions.Aggregates;
import sdai4j.lang.EEntity;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiSession;

/** Reads attributes late bound, as xtask/typed/src/bin/attributes.rs does in Rust. */
public final class Attributes {
    private static final int READS = 5_000_000;

    private Attributes() {}

    /** Takes {@code FILE definition [ENTITY ATTRIBUTE string|instance|real]...}. */
    public static void main(String[] arguments) throws SdaiException {
        try (SdaiSession session = SdaiSession.openSession()) {
            session.startTransactionReadWriteAccess();
            SdaiModel model = session.importClearTextEncoding("bench", arguments[0], null)
                                  .getModels()
                                  .getByIndex(1);
            // The first round lets the JIT compiler do its work.
            readAll(model, arguments);
            System.out.println(readAll(model, arguments));
        }
    }

    private static String readAll(SdaiModel model, String[] arguments) throws SdaiException {
        long nanos = 0;
        long reads = 0;
        long sum = 0;
        for (int at = 2; at + 2 < arguments.length; at += 3) {
            EEntity_definition entity = model.getEntityDefinition(arguments[at]);
            EEntity[] instances = Aggregates.stream(model.getInstances(entity), EEntity.class)
                                      .toArray(EEntity[] ::new);
            for (EAttribute attribute :
                 Aggregates.each(entity.getAttributes(null, null), EAttribute.class)) {
                if (attribute.getName(null).equalsIgnoreCase(arguments[at + 1])) {
                    long started = System.nanoTime();
                    sum += read(instances, attribute, arguments[at + 2].equals("real"));
                    nanos += System.nanoTime() - started;
                    reads += READS;
                }
            }
        }
        return "{\"seconds\": " + nanos / 1e9 + ", \"reads\": " + reads + ", \"sum\": " + sum + "}";
    }

    private static long read(EEntity[] instances, EAttribute attribute, boolean isReal)
        throws SdaiException {
        long sum = 0;
        for (int done = 0, at = 0; done < READS;
             done++, at = at + 1 == instances.length ? 0 : at + 1) {
            if (isReal) {
                sum += instances[at].get_double(attribute) > 1 ? 1 : 0;
            } else {
                Object value = instances[at].get_object(attribute);
                sum += value instanceof String text ? text.charAt(0)
                       : value != instances[at]     ? 1
                                                    : 0;
            }
        }
        return sum;
    }
}
