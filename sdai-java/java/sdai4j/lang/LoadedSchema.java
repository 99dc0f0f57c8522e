package sdai4j.lang;

import java.lang.reflect.Constructor;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.ESchema_definition;

/** A schema that the native library has parsed, and the classes for its instances. */
final class LoadedSchema {
    private static final Map<Integer, LoadedSchema> ALL = new ConcurrentHashMap<>();

    private final int number;
    private final String name;
    private long digest;
    private volatile CompiledSchema compiled;
    /** By the number of the only leaf, or by the name of a class. */
    private final Map<Object, Constructor<? extends CEntity>> constructors =
        new ConcurrentHashMap<>();
    private final Map<String, Constructor<? extends CAggregate>> aggregates =
        new ConcurrentHashMap<>();

    private LoadedSchema(int number, String name) {
        this.number = number;
        this.name = name;
    }

    static LoadedSchema find(int number, String name) throws SdaiException {
        LoadedSchema known = ALL.get(number);
        if (known != null) {
            return known;
        }
        LoadedSchema fresh = new LoadedSchema(number, name);
        fresh.digest = (Long)Native.perform("digest", null, fresh);
        fresh.offer(CompiledSchema.named(name));
        SdaiModel.endWaiting(fresh);
        return Objects.requireNonNullElse(ALL.putIfAbsent(number, fresh), fresh);
    }

    /** The schema of a generated package on the class path, or else an installed one. */
    static LoadedSchema named(String name) throws SdaiException {
        CompiledSchema compiled = CompiledSchema.named(name);
        return compiled != null ? compiled.loaded()
                                : (LoadedSchema)Native.perform("load", null, name);
    }

    static LoadedSchema of(ESchema_definition definition) throws SdaiException {
        return Subject.of(definition, SdaiException.SD_NDEF).schema();
    }

    int number() { return number; }

    String name() { return name; }

    /** Whether the numbers of declarations mean the same in both. */
    boolean sharesNumbers(LoadedSchema other) { return digest == other.digest; }

    /** Takes the classes of a package, if they were generated from this very text. */
    boolean offer(CompiledSchema candidate) {
        boolean fits = candidate != null && candidate.digest() == digest;
        if (fits && compiled == null) {
            compiled = candidate;
            constructors.clear();
            aggregates.clear();
        }
        return fits;
    }

    ESchema_definition definition() throws SdaiException {
        return (ESchema_definition)Native.perform("definition", null, this);
    }

    EEntity_definition entity(String entity) throws SdaiException {
        return (EEntity_definition)Native.perform("entity", null, this, entity);
    }

    /** Null until the other method of this name has been called. */
    Constructor<? extends CEntity> constructorOf(int leaf) { return constructors.get(leaf); }

    /** {@code names} has the names of the leaves, and then those of all the entities. */
    Constructor<? extends CEntity> constructorOf(int leaf, Object[] names) throws SdaiException {
        Object key = leaf < 0 ? List.of((Object[])names[0]) : (Object)leaf;
        Constructor<? extends CEntity> constructor = constructors.get(key);
        if (constructor == null) {
            Class<? extends CEntity> type =
                compiled == null ? CEntity.class : compiled.entityClass(names);
            constructor = constructorOf(type);
            constructors.put(key, constructor);
        }
        return constructor;
    }

    /**
     * An empty aggregate of the closest class. {@code shape} has the start of the class's name, any
     * entity or select that completes it, and whether the members are instances.
     */
    CAggregate aggregate(Object[] shape) throws SdaiException {
        String simpleName =
            shape[0] + (shape[1] == null ? "" : CompiledSchema.capitalized((String)shape[1]));
        Constructor<? extends CAggregate> constructor = aggregates.get(simpleName + shape[2]);
        if (constructor == null) {
            Class<?> found = shape[1] == null
                                 ? CompiledSchema.findClass("sdai4j.lang." + simpleName,
                                                            Native.class.getClassLoader())
                             : compiled == null ? null
                                                : compiled.findClass(simpleName);
            Class<?> general = (Boolean)shape[2] ? AEntity.class : CAggregate.class;
            constructor =
                constructorOf((found != null ? found : general).asSubclass(CAggregate.class));
            aggregates.put(simpleName + shape[2], constructor);
        }
        return create(constructor);
    }

    private static <T> Constructor<T> constructorOf(Class<T> type) throws SdaiException {
        try {
            Constructor<T> constructor = type.getDeclaredConstructor();
            constructor.setAccessible(true);
            return constructor;
        } catch (NoSuchMethodException cause) {
            throw new SdaiException(SdaiException.SY_ERR, cause);
        }
    }

    static <T> T create(Constructor<T> constructor) throws SdaiException {
        try {
            return constructor.newInstance();
        } catch (ReflectiveOperationException cause) {
            throw new SdaiException(SdaiException.SY_ERR, cause);
        }
    }
}
