package sdai4j.lang;

import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The one Java object of each instance of a model that a program has met. The objects are kept
 * until the model is gone for good, so an abort finds them again.
 */
final class InstanceTable {
    private static final int PAGE_BITS = 10;
    private static final int PAGE_SIZE = 1 << PAGE_BITS;

    /** By the number of the session above that of the model. */
    private static final Map<Long, InstanceTable> ALL = new ConcurrentHashMap<>();

    private final int session;
    private final int model;
    private final LoadedSchema schema;
    private volatile Page[] pages = {};

    private InstanceTable(int session, int model, LoadedSchema schema) {
        this.session = session;
        this.model = model;
        this.schema = schema;
    }

    private record Page(AtomicReferenceArray<CEntity> instances) {}

    int session() { return session; }

    LoadedSchema schema() { return schema; }

    private static long key(int session, int model) {
        return (long)session << Integer.SIZE | Integer.toUnsignedLong(model);
    }

    /** The object of an instance. {@code leaf} is the number of its only leaf entity, or -1. */
    static CEntity find(InstanceTable near, int session, long bits, int leaf) throws SdaiException {
        int model = (int)(bits >>> Integer.SIZE);
        boolean isNear = near != null && near.model == model && near.session == session;
        InstanceTable table = isNear ? near : holding(session, bits);
        Page[] known = table.pages;
        int page = (int)bits >>> PAGE_BITS;
        CEntity found = page < known.length && known[page] != null
                            ? known[page].instances().get((int)bits & PAGE_SIZE - 1)
                            : null;
        return found != null ? found : table.add(bits, leaf);
    }

    /** The table for an instance's model. */
    static InstanceTable holding(int session, long bits) throws SdaiException {
        int model = (int)(bits >>> Integer.SIZE);
        InstanceTable table = ALL.get(key(session, model));
        if (table != null) {
            return table;
        }
        CEntity probe = new CEntity().bind(new InstanceTable(session, model, null), bits);
        InstanceTable fresh =
            new InstanceTable(session, model, (LoadedSchema)Native.perform("schema", probe));
        return Objects.requireNonNullElse(ALL.putIfAbsent(key(session, model), fresh), fresh);
    }

    /** No lock is held while the object is made, since that can run the initializer of a class. */
    private CEntity add(long bits, int leaf) throws SdaiException {
        Constructor<? extends CEntity> constructor = schema.constructorOf(leaf);
        if (constructor == null) {
            constructor = schema.constructorOf(
                leaf, (Object[])Native.perform("type_names", new CEntity().bind(this, bits)));
        }
        CEntity fresh = LoadedSchema.create(constructor).bind(this, bits);
        Page page = page((int)bits >>> PAGE_BITS);
        return Objects.requireNonNullElse(
            page.instances().compareAndExchange((int)bits & PAGE_SIZE - 1, null, fresh), fresh);
    }

    private synchronized Page page(int number) {
        Page[] known = number < pages.length ? pages : Arrays.copyOf(pages, 2 * number + 1);
        if (known[number] == null) {
            known[number] = new Page(new AtomicReferenceArray<>(PAGE_SIZE));
        }
        pages = known;
        return known[number];
    }

    /** Frees the tables of the models that no abort can bring back. */
    static void forgetLostModels(int session) {
        Object[] models = ALL.values()
                              .stream()
                              .filter(table -> table.session == session)
                              .map(table -> table.model)
                              .toArray();
        try {
            for (Object lost :
                 (Object[])SessionObject.session(session).perform("lost_models", (Object)models)) {
                forget(key(session, ((Long)lost).intValue()));
            }
        } catch (SdaiException closedMeanwhile) {
            forgetSession(session);
        }
    }

    static void forgetSession(int session) {
        ALL.keySet()
            .stream()
            .filter(key -> key >>> Integer.SIZE == session)
            .forEach(InstanceTable::forget);
    }

    /** An instance that the program still has must not keep all the others alive. */
    private static void forget(long key) {
        InstanceTable table = ALL.remove(key);
        if (table != null) {
            table.pages = new Page[0];
        }
    }
}
