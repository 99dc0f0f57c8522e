import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import sdai4j.SXlist_schema.CYy;
import sdai4j.dictionary.CDefined_type;
import sdai4j.dictionary.CEntity_definition;
import sdai4j.lang.ASdaiModel;
import sdai4j.lang.SdaiSession;

/** What can go wrong only while a process loads its first classes and schemas. */
final class FirstUse {
    private FirstUse() {}

    public static void main(String[] arguments) throws Exception {
        try (SdaiSession session = SdaiSession.openSession()) {
            ASdaiModel dictionaries = session.getDataDictionary().getAssociatedModels();
            together(List.of(() -> CDefined_type.definition, () -> CEntity_definition.definition));
            System.out.println(CYy.definition.getAttributes(null, dictionaries).getMemberCount());
            System.out.println(dictionaries.isMember(CYy.definition.findEntityInstanceSdaiModel()));
        }
    }

    private static void together(List<Callable<Object>> jobs) throws Exception {
        CyclicBarrier start = new CyclicBarrier(jobs.size());
        List<FutureTask<Object>> tasks = jobs.stream().map(job -> started(job, start)).toList();
        for (FutureTask<Object> task : tasks) {
            task.get(2, TimeUnit.MINUTES);
        }
    }

    private static FutureTask<Object> started(Callable<Object> job, CyclicBarrier start) {
        FutureTask<Object> task = new FutureTask<>(() -> {
            start.await();
            return job.call();
        });
        Thread thread = new Thread(task);
        // After a deadlock, the process must still end.
        thread.setDaemon(true);
        thread.start();
        return task;
    }
}
