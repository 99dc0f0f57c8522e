package sdai4j.lang;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/**
 * Members that Java holds: a non-persistent list, or a copy of an aggregate that the library
 * computed.
 */
class ListedMembers extends Members {
    private final List<Object> values;
    private final boolean isChangeable;
    private boolean isDeleted;
    private long firstIndex = 1;
    private Object[] shape;
    private LoadedSchema schema;
    private final List<Listeners.Registration> listeners = new CopyOnWriteArrayList<>();

    ListedMembers(Object[] values, boolean isChangeable) {
        this.values = new ArrayList<>(Arrays.asList(values));
        this.isChangeable = isChangeable;
    }

    static ListedMembers fixed(Object[] values) { return new ListedMembers(values, false); }

    static ListedMembers computed(Object[] shape, long firstIndex, Object[] values) {
        ListedMembers members = fixed(values);
        members.shape = shape;
        members.firstIndex = firstIndex;
        return members;
    }

    /** The non-persistent list that an operation appends its results to. */
    static ListedMembers result(CAggregate list) throws SdaiException {
        if (list == null) {
            throw SdaiException.of(SdaiException.AI_NEXS, "the list is null");
        } else if (list.members() instanceof ListedMembers listed && listed.isChangeable) {
            listed.count();
            return listed;
        }
        throw SdaiException.of(SdaiException.AI_NVLD, "it is no non-persistent list")
            .about(list, null);
    }

    /** Appends the items of a reply, and returns their number. */
    int append(Object found) {
        boolean hasGrown;
        synchronized (this) { hasGrown = values.addAll(Arrays.asList((Object[])found)); }
        if (hasGrown) {
            tell(SdaiEvent.MODIFIED);
        }
        return ((Object[])found).length;
    }

    /** Appends the offenders of a validation, and returns its result. */
    int verdict(Object reply) {
        append(((Object[])reply)[1]);
        return ((Long)((Object[])reply)[0]).intValue();
    }

    /** For the copy of an extent, which its owner keeps up to date. */
    synchronized void drop(Object value) { values.remove(value); }

    synchronized Object[] copy() { return values.toArray(); }

    void delete() {
        synchronized (this) {
            isDeleted = true;
            values.clear();
        }
        tell(SdaiEvent.INVALID);
    }

    /**
     * The caller must not hold this object's lock, since a listener may wait for another thread.
     */
    private void tell(int id) { listeners.forEach(registration -> registration.tell(id)); }

    @Override
    void listen(Aggregate source, SdaiListener listener) {
        listeners.add(new Listeners.Registration(source, listener, 0));
    }

    @Override
    void unlisten(Aggregate source, SdaiListener listener) {
        listeners.stream()
            .filter(known -> known.listener().equals(listener))
            .findFirst()
            .ifPresent(listeners::remove);
    }

    @Override
    synchronized int count() throws SdaiException {
        if (isDeleted) {
            throw SdaiException.of(SdaiException.AI_NEXS, "the list has been deleted");
        }
        return values.size();
    }

    /** The position of a member among {@code count}. */
    private int position(int at, boolean isIndex, int count) throws SdaiException {
        long position = at - (isIndex ? firstIndex : 1);
        if (position >= 0 && position < count) {
            return (int)position;
        }
        throw isIndex
            ? SdaiException.of(SdaiException.IX_NVLD,
                               "there is no index " + at + " among " + values.size() + " members")
            : SdaiException.of(SdaiException.IR_NSET, "the iterator is at no member");
    }

    @Override
    synchronized Object get(int at, boolean isIndex) throws SdaiException {
        return values.get(position(at, isIndex, count()));
    }

    @Override
    synchronized boolean contains(Object value, int[] path) throws SdaiException {
        count();
        for (Object member : values) {
            Object content = member instanceof Wire.Fault ? null : Accessor.untyped(member);
            boolean isEqual = content instanceof Double && value instanceof Long number
                                  ? content.equals(number.doubleValue())
                                  : content != null && content.equals(value);
            if (isEqual && (path == null || Accessor.hasPath(member, path))) {
                return true;
            }
        }
        return false;
    }

    private void ensureChangeable() throws SdaiException {
        count();
        if (!isChangeable) {
            throw SdaiException.of(SdaiException.AI_NVLD, "the aggregate can only be read");
        }
    }

    @Override
    Object[] change(String verb, Position position, int at, int[] path, Object value)
        throws SdaiException {
        Object[] outcome = apply(verb, position, at, path, value);
        tell(SdaiEvent.MODIFIED);
        return outcome;
    }

    private synchronized Object[] apply(String verb, Position position, int at, int[] path,
                                        Object value) throws SdaiException {
        ensureChangeable();
        if (verb.equals("put")) {
            return new Object[] {put(position, at, checked(value, path)), null};
        } else if (verb.equals("remove") && position != Position.ANYWHERE) {
            values.remove(position(at, position == Position.INDEX, values.size()));
            return new Object[] {at <= values.size() ? at : END, at <= values.size()};
        }
        throw SdaiException.of(SdaiException.AI_NVLD, "it is a list that holds no aggregates");
    }

    private static Object checked(Object value, int[] path) throws SdaiException {
        if (value == null) {
            throw SdaiException.of(SdaiException.VA_NSET, "no value is given");
        } else if (value instanceof Members || path != null) {
            throw SdaiException.of(SdaiException.VT_NVLD,
                                   "this list holds no aggregates, and no values of selects");
        } else if (value instanceof EEntity instance) {
            CEntity.of(instance).ensureExists();
        }
        return value;
    }

    /** Returns an iterator's new place. It moves as the runtime's cursors do. */
    private int put(Position position, int at, Object value) throws SdaiException {
        int count = values.size();
        switch (position) {
        case INDEX:
        case CURRENT:
            values.set(position(at, position == Position.INDEX, count), value);
            return at;
        case NEW_INDEX:
            values.add(position(at, true, count + 1), value);
            return at;
        case BEFORE:
            values.add(Math.min(Math.max(at - 1, 0), count), value);
            return count == 0 || at > count ? END : at + Integer.signum(at);
        case AFTER:
            values.add(Math.min(at, count), value);
            return count == 0 ? 0 : at > count ? END : at;
        default:
            values.add(value);
            return at;
        }
    }

    @Override
    Object perform(String operation, Object... arguments) throws SdaiException {
        int count = count();
        switch (operation) {
        case "class":
            return shape;
        case "ensure_ordered":
            return null;
        case "text":
            return Arrays.stream(copy())
                .map(ListedMembers::text)
                .collect(Collectors.joining(", ", "(", ")"));
        case "clear":
            synchronized (this) {
                ensureChangeable();
                values.clear();
            }
            tell(SdaiEvent.MODIFIED);
            return null;
        case "bound":
            if (shape != null) {
                throw SdaiException.of(SdaiException.FN_NAVL,
                                       "ask the dictionary for the bounds of a computed aggregate");
            } else if ((Boolean)arguments[0]) {
                throw SdaiException.of(SdaiException.VA_NSET, "the bound is `?`");
            }
            return 0L;
        case "type":
            throw SdaiException.of(SdaiException.FN_NAVL,
                                   "only an aggregate that a model stores has a type");
        default:
            if (operation.equals("index") && shape != null) {
                return firstIndex + ((Boolean)arguments[0] ? count - 1 : 0);
            }
            throw SdaiException.of(SdaiException.AI_NVLD, "it is no array, and has no widths");
        }
    }

    private static String text(Object member) {
        try {
            Object value = Accessor.untyped(member);
            if (value instanceof CEntity instance && instance.construction() == null) {
                return instance.toString().split("=", 2)[0];
            } else if (value instanceof Members nested) {
                return (String)nested.perform("text");
            }
            return value == null      ? "$"
            : value instanceof String ? "'" + value + "'"
                                      : value.toString();
        } catch (SdaiException failure) {
            return "(" + failure.getMessage() + ")";
        }
    }

    @Override
    LoadedSchema schema() {
        return schema;
    }

    @Override
    Members from(LoadedSchema source) {
        schema = source;
        return this;
    }

    @Override
    public String toString() {
        return "an aggregate";
    }
}
