package sdai4j.lang;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;

/** An aggregate that a model stores. The fields are the runtime's id for it. */
final class StoredMembers extends Members {
    private final int session;
    private final long owner;
    private final long path;
    private final long list;

    StoredMembers(int session, long owner, long path, long list) {
        this.session = session;
        this.owner = owner;
        this.path = path;
        this.list = list;
    }

    void writeTo(ByteBuffer bytes) {
        bytes.putInt(session).putLong(owner).putLong(path).putLong(list);
    }

    @Override
    int count() throws SdaiException {
        int count = Native.count(session, owner, path, list);
        return count >= 0 ? count : ((Long)perform("count")).intValue();
    }

    @Override
    Object get(int at, boolean isIndex) throws SdaiException {
        return perform("get", at, isIndex);
    }

    @Override
    Reply peek(int at, boolean isIndex) {
        Reply reply = Reply.lent();
        return Native.member(session, owner, path, list, at, isIndex, reply.address()) ? reply
                                                                                       : null;
    }

    @Override
    int next(int from, long[] anchor) throws SdaiException {
        int place = step(from, true, anchor);
        return place >= 0 ? place : super.next(from, anchor);
    }

    @Override
    void mark(int place, long[] anchor) {
        step(place, false, anchor);
    }

    /** Negative if the short cut gives up. */
    private int step(int from, boolean moves, long[] anchor) {
        Reply reply = Reply.lent();
        if (!Native.step(session, owner, path, list, from, moves, anchor[0], anchor[1], anchor[2],
                         reply.address())) {
            Arrays.fill(anchor, 0);
            return -1;
        }
        int place = reply.nextInt();
        for (int at = 0; at < anchor.length; at++) {
            anchor[at] = reply.nextLong();
        }
        return place;
    }

    @Override
    boolean contains(Object value, int[] types) throws SdaiException {
        return (Boolean)perform("contains", value, types);
    }

    @Override
    Object[] change(String verb, Position position, int at, int[] types, Object value)
        throws SdaiException {
        return (Object[])perform("change", verb, position.name(), at, types, value);
    }

    @Override
    Object perform(String operation, Object... arguments) throws SdaiException {
        return Native.perform(operation, this, arguments);
    }

    @Override
    LoadedSchema schema() throws SdaiException {
        return InstanceTable.holding(session, owner).schema();
    }

    @Override
    String describe() throws SdaiException {
        return "an aggregate of " + InstanceTable.find(null, session, owner, -1).getDescription();
    }

    @Override
    Object query(String where, EEntity entity) throws SdaiException {
        return perform("query", where, entity);
    }

    @Override
    void listen(Aggregate source, SdaiListener listener) {
        Listeners.add(source, this, session, listener);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof StoredMembers it && session == it.session && owner == it.owner &&
            path == it.path && list == it.list;
    }

    @Override
    public int hashCode() {
        return Objects.hash(session, owner, list);
    }

    @Override
    public String toString() {
        return "an aggregate";
    }
}
