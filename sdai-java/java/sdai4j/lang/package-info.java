/**
 * The Standard Data Access Interface for STEP and IFC data, as ISO/TS 10303-27 binds it to Java.
 *
 * <p>Start with {@link sdai4j.lang.SdaiSession#openSession()}. A number in parentheses, such as
 * (6.1.1), is a clause of that standard. Any thread may call any method. A method that fails throws
 * an {@link sdai4j.lang.SdaiException}, and has changed nothing, unless the code is {@code
 * TR_EAB}.
 */
package sdai4j.lang;
