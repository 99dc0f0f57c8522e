package sdai4j.lang;

/** An aggregate of extents (6.11). */
public final class AEntityExtent extends ObjectAggregate<EntityExtent> {
    /** A non-persistent list. */
    public AEntityExtent() { super(EntityExtent.class); }
}
