package sdai4j.lang;

import static java.util.Map.entry;

import java.util.Map;

/** Why an operation failed (9.1). It has changed nothing, unless the code is {@link #TR_EAB}. */
public final class SdaiException extends Exception {
    /** A session is already open. */
    public static final int SS_OPN = 10;
    /** No session can be opened. */
    public static final int SS_NAVL = 20;
    /** The session is closed. */
    public static final int SS_NOPN = 30;
    /** The repository does not exist. */
    public static final int RP_NEXS = 40;
    /** The repository cannot be reached or used. */
    public static final int RP_NAVL = 50;
    /** The repository is already open. */
    public static final int RP_OPN = 60;
    /** The repository is not open. */
    public static final int RP_NOPN = 70;
    /** Another repository has that name or location. */
    public static final int RP_DUP = 75;
    /** A commit was interrupted, and may have been stored. */
    public static final int TR_EAB = 80;
    /** A transaction has already started. */
    public static final int TR_EXS = 90;
    /** Another writer's commit conflicts with your transaction. */
    public static final int TR_NAVL = 100;
    /** There are uncommitted changes. */
    public static final int TR_RW = 110;
    /** The operation needs a read-write transaction. */
    public static final int TR_NRW = 120;
    /** No transaction has started. */
    public static final int TR_NEXS = 130;
    /** The model's schema has no domain equivalence with the other schema. */
    public static final int MO_NDEQ = 140;
    /** The model does not exist. */
    public static final int MO_NEXS = 150;
    /** The model cannot be used here. */
    public static final int MO_NVLD = 160;
    /** Another model in the repository has that name. */
    public static final int MO_DUP = 170;
    /** The operation needs read-write access to the model. */
    public static final int MX_NRW = 180;
    /** Access to the model has not started. */
    public static final int MX_NDEF = 190;
    /** Access to the model is read-write, and the operation expects read-only access or none. */
    public static final int MX_RW = 200;
    /** Access to the model is read-only, and the operation expects read-write access or none. */
    public static final int MX_RO = 210;
    /** The schema is missing or has errors. */
    public static final int SD_NDEF = 220;
    /** The schema has no such entity. */
    public static final int ED_NDEF = 230;
    /** The entity has no equivalent in the other schema. */
    public static final int ED_NDEQ = 240;
    /** The entity cannot be used here. */
    public static final int ED_NVLD = 250;
    /** The schema has no such rule. */
    public static final int RU_NDEF = 260;
    /** An expression, such as a derived attribute, could not be evaluated. */
    public static final int EX_NSUP = 270;
    /** The attribute cannot be used here. */
    public static final int AT_NVLD = 280;
    /** The entity has no such attribute. */
    public static final int AT_NDEF = 290;
    /** Another schema instance in the repository has that name. */
    public static final int SI_DUP = 300;
    /** The schema instance does not exist. */
    public static final int SI_NEXS = 310;
    /** The instance does not exist. */
    public static final int EI_NEXS = 320;
    /** The instance is not in the scope that you named. */
    public static final int EI_NAVL = 330;
    /** The instance cannot be used here. */
    public static final int EI_NVLD = 340;
    /** The instance is not on the scope's export list. */
    public static final int EI_NEXP = 350;
    /** The aggregate does not exist. */
    public static final int AI_NEXS = 380;
    /** The aggregate is of the wrong kind. */
    public static final int AI_NVLD = 390;
    /** The aggregate is empty. */
    public static final int AI_NSET = 400;
    /** The value is not valid. */
    public static final int VA_NVLD = 410;
    /** The aggregate has no such member. */
    public static final int VA_NEXS = 420;
    /** The value is unset. */
    public static final int VA_NSET = 430;
    /** The value has the wrong type. */
    public static final int VT_NVLD = 440;
    /** The iterator (cursor) does not exist. */
    public static final int IR_NEXS = 450;
    /** The iterator (cursor) is not at a member. */
    public static final int IR_NSET = 460;
    /** The index is out of range. */
    public static final int IX_NVLD = 470;
    /** Error recording is turned off. */
    public static final int ER_NSET = 480;
    /** A query has an operator that is not valid there. */
    public static final int OP_NVLD = 490;
    /** The operation is not available. */
    public static final int FN_NAVL = 500;
    /** The repository cannot be exported as one file, because it refers to another. */
    public static final int RP_NCTE = 530;
    /** An I/O error, a database error, corrupt data or an exceeded limit. */
    public static final int SY_ERR = 1000;

    private static final long serialVersionUID = 1;

    private static final Map<Integer, String> DESCRIPTIONS = Map.ofEntries(
        entry(SS_OPN, "SS_OPN - Session Open"), entry(SS_NAVL, "SS_NAVL - Session not Available"),
        entry(SS_NOPN, "SS_NOPN - Session is not open"),
        entry(RP_NEXS, "RP_NEXS - Repository does not exist"),
        entry(RP_NAVL, "RP_NAVL - Repository not available"),
        entry(RP_OPN, "RP_OPN - Repository open"),
        entry(RP_NOPN, "RP_NOPN - Repository is not open"),
        entry(RP_DUP, "RP_DUP - Repository duplicate"),
        entry(TR_EAB, "TR_EAB - Transaction ended abnormally"),
        entry(TR_EXS, "TR_EXS - Transaction exists"),
        entry(TR_NAVL, "TR_NAVL - Transaction currently not available"),
        entry(TR_RW, "TR_RW - Transaction read-write"),
        entry(TR_NRW, "TR_NRW - Transaction not read-write"),
        entry(TR_NEXS, "TR_NEXS - Transaction does not exist"),
        entry(MO_NDEQ, "MO_NDEQ - SDAI-model not domain equivalent"),
        entry(MO_NEXS, "MO_NEXS - SDAI-model does not exist"),
        entry(MO_NVLD, "MO_NVLD - SDAI-model invalid"),
        entry(MO_DUP, "MO_DUP - SDAI-model duplicate"),
        entry(MX_NRW, "MX_NRW - SDAI-model access not read-write"),
        entry(MX_NDEF, "MX_NDEF - SDAI-model access not defined"),
        entry(MX_RW, "MX_RW - SDAI-model access read-write"),
        entry(MX_RO, "MX_RO - SDAI-model access read-only"),
        entry(SD_NDEF, "SD_NDEF - Schema definition not defined"),
        entry(ED_NDEF, "ED_NDEF - Entity definition not defined"),
        entry(ED_NDEQ, "ED_NDEQ - Entity definition not domain equivalent"),
        entry(ED_NVLD, "ED_NVLD - Entity definition invalid"),
        entry(RU_NDEF, "RU_NDEF - Rule not defined"),
        entry(EX_NSUP, "EX_NSUP - Expression evaluation not supported"),
        entry(AT_NVLD, "AT_NVLD - Attribute invalid"),
        entry(AT_NDEF, "AT_NDEF - Attribute not defined"),
        entry(SI_DUP, "SI_DUP - Schema instance duplicate"),
        entry(SI_NEXS, "SI_NEXS - Schema instance does not exist"),
        entry(EI_NEXS, "EI_NEXS - Entity instance does not exist"),
        entry(EI_NAVL, "EI_NAVL - Entity instance not available"),
        entry(EI_NVLD, "EI_NVLD - Entity instance invalid"),
        entry(EI_NEXP, "EI_NEXP - Entity instance not exported"),
        entry(AI_NEXS, "AI_NEXS - Aggregate instance does not exist"),
        entry(AI_NVLD, "AI_NVLD - Aggregate instance invalid"),
        entry(AI_NSET, "AI_NSET - Aggregate instance is empty"),
        entry(VA_NVLD, "VA_NVLD - Value invalid"), entry(VA_NEXS, "VA_NEXS - Value does not exist"),
        entry(VA_NSET, "VA_NSET - Value not set"), entry(VT_NVLD, "VT_NVLD - Value type invalid"),
        entry(IR_NEXS, "IR_NEXS - Iterator does not exist"),
        entry(IR_NSET, "IR_NSET - Current member is not defined"),
        entry(IX_NVLD, "IX_NVLD - Index invalid"),
        entry(ER_NSET, "ER_NSET - Event recording not set"),
        entry(OP_NVLD, "OP_NVLD - Operator invalid"),
        entry(FN_NAVL, "FN_NAVL - Function not available"),
        entry(RP_NCTE, "RP_NCTE - Repository not compatible with clear text encoding"),
        entry(SY_ERR, "SY_ERR - Underlying system error"));

    /** One of the constants. */
    private final int id;
    private transient Object base;

    /** An exception with the code {@link #SY_ERR}. */
    public SdaiException() { this(SY_ERR); }

    /** An exception with a code. */
    public SdaiException(int id) { this(id, null, null, null); }

    /** An exception with a code, and the object that it is about. */
    public SdaiException(int id, Object base) { this(id, base, null, null); }

    /** An exception with a code and a cause. */
    public SdaiException(int id, Exception cause) { this(id, null, cause); }

    /** An exception with a code, the object that it is about, and a cause. */
    public SdaiException(int id, Object base, Exception cause) { this(id, base, null, cause); }

    SdaiException(int id, Object base, String detail, Exception cause) {
        super(getErrorDescription(id) + (detail == null ? "" : ": " + detail), cause);
        this.id = id;
        this.base = base;
    }

    static SdaiException of(int id, String detail) {
        return new SdaiException(id, null, detail, null);
    }

    /**
     * Sets the base, if the code is about an aggregate or an iterator. The library knows neither
     * object.
     */
    SdaiException about(Aggregate aggregate, SdaiIterator iterator) {
        if (id == AI_NVLD || id == IX_NVLD) {
            base = aggregate;
        } else if (id == IR_NSET) {
            base = iterator;
        }
        return this;
    }

    /** The cause, or null. */
    public Exception getUnderlyingException() { return (Exception)getCause(); }

    /** The code: one of the constants. */
    public int getErrorId() { return id; }

    /**
     * The object that the error is about, if ISO 10303-22 defines one for its code, and else null.
     */
    public Object getErrorBase() { return base; }

    /** The text that the standard fixes for a code. Null for a number that is no code. */
    public static String getErrorDescription(int id) { return DESCRIPTIONS.get(id); }

    @Override
    public String toString() {
        return super.toString() +
            (getCause() == null ? "" : "\nUnderlying Exception: " + getCause());
    }
}
