/**
 * What the library offers beyond ISO/TS 10303-27: validating a whole model, and loops with {@code
 * for}.
 */
package sdai4j.extensions;
