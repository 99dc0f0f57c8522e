package sdai4j.lang;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.SDictionary;
import sdai4j.extensions.UncheckedSdaiException;

/** What the class of a generated schema tells the library. This is for generated code only. */
public final class CompiledSchema {
    private static final String DICTIONARY = "sdai_dictionary_schema";
    private static final Map<Class<?>, EEntity_definition> DEFINITIONS = new ConcurrentHashMap<>();

    private final MethodHandles.Lookup lookup;
    private final String name;
    private final long digest;
    private final Supplier<String[]> sources;
    private volatile LoadedSchema loaded;

    /** {@code sources} gives the name and then the text of each EXPRESS file. */
    public CompiledSchema(MethodHandles.Lookup lookup, String name, long digest,
                          Supplier<String[]> sources) {
        this.lookup = lookup;
        this.name = name;
        this.digest = digest;
        this.sources = sources;
    }

    /**
     * The value of an entity class's field {@code definition}. Null if the schema allows no such
     * entity.
     */
    public static EEntity_definition definition(Class<? extends CEntity> type) {
        try {
            return definitionOf(type);
        } catch (SdaiException failure) {
            if (failure.getErrorId() == SdaiException.ED_NDEF ||
                failure.getErrorId() == SdaiException.ED_NVLD) {
                return null;
            }
            throw new UncheckedSdaiException(failure);
        }
    }

    /** The definition of an attribute, given the numbers of its entity and of itself (8.10.2). */
    public EAttribute attribute(int entity, int index) throws SdaiException {
        return (EAttribute)Native.perform("attribute", null, loaded(),
                                          Wire.attribute(entity, index));
    }

    /** Appends the users of an instance in one role, and returns their number (8.10.3). */
    public int usedin(int entity, int index, EEntity instance, ASdaiModel domain, AEntity result)
        throws SdaiException {
        return CEntity.stored(instance).usedin(new Subject(loaded(), Wire.attribute(entity, index)),
                                               domain, result);
    }

    long digest() { return digest; }

    LoadedSchema loaded() throws SdaiException {
        if (loaded == null) {
            LoadedSchema parsed = (LoadedSchema)Native.perform("parse", null, name, sources.get());
            if (!parsed.offer(this)) {
                throw SdaiException.of(SdaiException.SD_NDEF,
                                       "the generated text of " + name + " has been edited");
            }
            loaded = parsed;
        }
        return loaded;
    }

    /** The naming rule of 8.1. */
    static String capitalized(String name) {
        return name.substring(0, 1).toUpperCase(Locale.ROOT) +
            name.substring(1).toLowerCase(Locale.ROOT);
    }

    static ClassLoader classPath() {
        return Objects.requireNonNullElse(Thread.currentThread().getContextClassLoader(),
                                          Native.class.getClassLoader());
    }

    /** Null if the class path has no package for the schema. */
    static CompiledSchema named(String name) {
        if (name.equalsIgnoreCase(DICTIONARY)) {
            return SDictionary.SCHEMA;
        }
        return name.isEmpty() ? null : inPackage("sdai4j.S" + capitalized(name), classPath());
    }

    private static CompiledSchema inPackage(String name, ClassLoader loader) {
        if (name.equals(SDictionary.class.getPackageName())) {
            return SDictionary.SCHEMA;
        }
        Class<?> schema =
            findClass(name + name.substring(Math.max(name.lastIndexOf('.'), 0)), loader);
        try {
            return schema != null && schema.getField("SCHEMA").get(null) instanceof
                                         CompiledSchema found
                ? found
                : null;
        } catch (ReflectiveOperationException notGenerated) {
            return null;
        }
    }

    /** The schema that a schema class stands for. */
    static CompiledSchema of(Class<?> schema) throws SdaiException {
        CompiledSchema found =
            schema == null ? null : inPackage(schema.getPackageName(), schema.getClassLoader());
        if (found == null || found.lookup.lookupClass() != schema) {
            throw SdaiException.of(SdaiException.SD_NDEF, schema + " is no schema class");
        }
        return found;
    }

    /** The entity that an entity class or an entity interface stands for. */
    static EEntity_definition definitionOf(Class<?> type) throws SdaiException {
        EEntity_definition definition = type == null ? null : DEFINITIONS.get(type);
        if (definition == null) {
            CompiledSchema schema =
                type == null ? null : inPackage(type.getPackageName(), type.getClassLoader());
            if (schema == null || !EEntity.class.isAssignableFrom(type)) {
                throw SdaiException.of(SdaiException.ED_NDEF,
                                       type + " is no generated entity class or interface");
            }
            definition =
                schema.loaded().entity(type.getSimpleName().substring(1).replace('$', '+'));
            DEFINITIONS.put(type, definition);
        }
        return definition;
    }

    static EEntity_definition[] definitionsOf(Class<?>[] types) throws SdaiException {
        EEntity_definition[] definitions = new EEntity_definition[types == null ? 0 : types.length];
        for (int at = 0; at < definitions.length; at++) {
            definitions[at] = definitionOf(types[at]);
        }
        return definitions;
    }

    /** Null if there is none. The class is not initialized. */
    static Class<?> findClass(String name, ClassLoader loader) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException | NoClassDefFoundError absent) {
            return null;
        }
    }

    Class<?> findClass(String simpleName) {
        Class<?> schema = lookup.lookupClass();
        return findClass(schema.getPackageName() + "." + simpleName, schema.getClassLoader());
    }

    /**
     * The class for the instances with some leaves (8.10). If none was generated, it is defined
     * now, with those of its interfaces that were.
     */
    synchronized Class<? extends CEntity> entityClass(Object[] names) throws SdaiException {
        Stream<String> leaves =
            Arrays.stream((Object[])names[0]).map(leaf -> leaf.toString().toLowerCase(Locale.ROOT));
        String joined = leaves.sorted().collect(Collectors.joining("$"));
        if (joined.isEmpty()) {
            return CEntity.class;
        }
        String simpleName = "C" + capitalized(joined);
        Class<?> found = findClass(simpleName);
        if (found == null) {
            Set<Class<?>> interfaces = new LinkedHashSet<>();
            for (Object entity : (Object[])names[1]) {
                interfaces.add(findClass("E" + capitalized((String)entity)));
            }
            interfaces.remove(null);
            try {
                String qualified = lookup.lookupClass().getPackageName() + "." + simpleName;
                found = lookup.defineClass(EntityClassFile.write(qualified, interfaces));
            } catch (IOException | IllegalAccessException cause) {
                throw new SdaiException(SdaiException.SY_ERR, cause);
            }
        }
        return found.asSubclass(CEntity.class);
    }
}
