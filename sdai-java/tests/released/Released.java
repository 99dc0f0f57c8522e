import sdai4j.SHarbour.CFerry;
import sdai4j.SHarbour.EBerth;
import sdai4j.SHarbour.EFerry;
import sdai4j.SHarbour.EFlag;
import sdai4j.SHarbour.SHarbour;
import sdai4j.lang.ELogical;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiSession;

/** Uses the classes that version 0.1.1 generated. */
final class Released {
    private Released() {}

    public static void main(String[] arguments) throws Exception {
        try (SdaiSession session = SdaiSession.openSession()) {
            session.startTransactionReadWriteAccess();
            SdaiRepository repository = session.createRepository("port", null);
            repository.openRepository();
            SdaiModel model = repository.createSdaiModel("boats", SHarbour.class);
            model.startReadWriteAccess();
            EFerry ferry = (EFerry)model.createEntityInstance(CFerry.class);
            ferry.setSpan(null, 30);
            ferry.setMoored_at(null, (EBerth)model.createEntityInstance(EBerth.class));
            ferry.createFlags(null).setByIndex(1, EFlag.RED);
            System.out.println(ferry.getIs_long(null) == ELogical.TRUE);
            System.out.println(ferry);
            session.getActiveTransaction().abort();
        }
    }
}
