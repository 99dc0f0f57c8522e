package sdai4j.extensions;

import java.lang.invoke.MethodType;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import sdai4j.lang.Aggregate;
import sdai4j.lang.EEntity;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiIterator;
import sdai4j.lang.SdaiModel;

/**
 * Aggregates for {@code for} loops and streams. A failure on the way is an {@link
 * UncheckedSdaiException}.
 *
 * <pre>{@code
 * for (EProduct product : Aggregates.each(model, EProduct.class)) { ... }
 * for (double x : Aggregates.each(point.getCoordinates(null), Double.class)) { ... }
 * }</pre>
 */
public final class Aggregates {
    private Aggregates() {}

    /** The instances of an entity and its subtypes in a model. */
    public static <T extends EEntity> Iterable<T> each(SdaiModel model, Class<T> type)
        throws SdaiException {
        if (model == null) {
            throw new SdaiException(SdaiException.MO_NEXS);
        }
        return each(model.getInstances(type), type);
    }

    /**
     * The members of an aggregate. An unset member is null, and one of another type gives {@code
     * VT_NVLD}.
     */
    public static <T> Iterable<T> each(Aggregate aggregate, Class<T> type) {
        return () -> new Walk<>(aggregate, type);
    }

    /** The same members as a stream. */
    public static <T> Stream<T> stream(Aggregate aggregate, Class<T> type) {
        return StreamSupport.stream(each(aggregate, type).spliterator(), false);
    }

    private static final class Walk<T> implements Iterator<T> {
        private final Aggregate aggregate;
        private final Class<T> type;
        private SdaiIterator iterator;
        /** Whether the iterator has moved since {@link #next} last returned. */
        private boolean hasMoved;
        private boolean isAtMember;

        // The type of double.class is Class<Double>, but nothing can be cast to it.
        @SuppressWarnings("unchecked")
        Walk(Aggregate aggregate, Class<T> type) {
            this.aggregate = aggregate;
            this.type = (Class<T>)MethodType.methodType(type).wrap().returnType();
        }

        @Override
        public boolean hasNext() {
            try {
                if (aggregate == null) {
                    throw new SdaiException(SdaiException.AI_NEXS);
                } else if (!hasMoved) {
                    iterator = iterator == null ? aggregate.createIterator() : iterator;
                    isAtMember = iterator.next();
                    hasMoved = true;
                }
                return isAtMember;
            } catch (SdaiException failure) {
                throw new UncheckedSdaiException(failure);
            }
        }

        @Override
        public T next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            hasMoved = false;
            try {
                return type.cast(aggregate.getCurrentMemberObject(iterator));
            } catch (ClassCastException mismatch) {
                throw new UncheckedSdaiException(
                    new SdaiException(SdaiException.VT_NVLD, mismatch));
            } catch (SdaiException failure) {
                if (failure.getErrorId() == SdaiException.VA_NSET) {
                    return null;
                }
                throw new UncheckedSdaiException(failure);
            }
        }
    }
}
