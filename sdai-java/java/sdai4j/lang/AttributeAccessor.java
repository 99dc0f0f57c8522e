package sdai4j.lang;

import java.util.Arrays;

/** An attribute of an instance. */
final class AttributeAccessor extends Accessor {
    private final CEntity owner;
    private final long attribute;
    /** Some models, true for the owner's model, or null for all that are open. */
    private final Object domain;

    AttributeAccessor(CEntity owner, long attribute, Object domain) {
        this.owner = owner;
        this.attribute = attribute;
        this.domain = domain;
    }

    static Accessor within(CEntity owner, long attribute, ASdaiModel domain) throws SdaiException {
        return new AttributeAccessor(owner, attribute,
                                     domain == null ? Boolean.TRUE : ASdaiModel.domain(domain));
    }

    @Override
    Reply peek() {
        Reply reply = Reply.lent();
        boolean isPlain = domain == null && owner.construction() == null;
        return isPlain &&
                Native.attribute(owner.table().session(), owner.bits(), attribute, reply.address())
            ? reply
            : null;
    }

    @Override
    Object read(Reply peeked) throws SdaiException {
        return peeked != null ? peeked.next(owner.table()) : readSlowly(owner, attribute, domain);
    }

    private static Object readSlowly(CEntity owner, long attribute, Object domain)
        throws SdaiException {
        if (owner.construction() == null) {
            return Native.perform("get", owner, domain, new Object[] {attribute});
        }
        Object[] route = owner.construction().route();
        Object[] steps = Arrays.copyOfRange(route, 2, route.length + 1);
        steps[steps.length - 1] = attribute;
        return Native.perform("get", route[0], route[1], steps);
    }

    @Override
    Object change(String verb, int[] types, Object value) throws SdaiException {
        return Native.perform(verb, owner, attribute, types, value);
    }

    @Override
    LoadedSchema schema() {
        return owner.table().schema();
    }

    @Override
    String describe() throws SdaiException {
        return owner.construction() != null
            ? "an attribute of " + owner
            : (String)Native.perform("name_attribute", owner, attribute);
    }
}
