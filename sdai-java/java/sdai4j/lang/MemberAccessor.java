package sdai4j.lang;

/** A member of an aggregate, or the place for a new one. */
final class MemberAccessor extends Accessor {
    private final CAggregate aggregate;
    private final Members.Position position;
    private final int index;
    private final SdaiIterator iterator;

    MemberAccessor(CAggregate aggregate, Members.Position position, int index,
                   SdaiIterator iterator) {
        this.aggregate = aggregate;
        this.position = position;
        this.index = index;
        this.iterator = iterator;
    }

    private int at() { return iterator == null ? index : iterator.place(); }

    /** An iterator over an extent reads the members that the extent had when the loop began. */
    private Members toRead() { return iterator == null ? aggregate.members() : iterator.members(); }

    @Override
    Reply peek() {
        return toRead().peek(at(), iterator == null);
    }

    @Override
    Object read(Reply peeked) throws SdaiException {
        try {
            return peeked != null ? peeked.next() : toRead().get(at(), iterator == null);
        } catch (SdaiException failure) {
            throw failure.about(aggregate, iterator);
        }
    }

    @Override
    Object change(String verb, int[] types, Object value) throws SdaiException {
        try {
            if (verb.equals("contains")) {
                return aggregate.members().contains(value, types);
            } else if (verb.equals("put") && value != null &&
                       aggregate.members() instanceof ListedMembers && !aggregate.canHold(value)) {
                throw SdaiException.of(SdaiException.VT_NVLD,
                                       "a list of the class " +
                                           aggregate.getClass().getSimpleName() + " cannot hold " +
                                           value);
            }
            Object[] outcome = aggregate.members().change(verb, position, at(), types, value);
            if (iterator != null) {
                iterator.moveTo(((Number)outcome[0]).intValue());
            }
            return outcome[1];
        } catch (SdaiException failure) {
            throw failure.about(aggregate, iterator);
        }
    }

    @Override
    LoadedSchema schema() throws SdaiException {
        return aggregate.members().schema();
    }

    @Override
    String describe() throws SdaiException {
        return (position == Members.Position.ANYWHERE ? "a member" : "member " + at()) + " of " +
            aggregate.members().describe();
    }
}
