import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.concurrent.Executors;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.*;
import org.apache.jena.riot.*;
import org.apache.jena.sparql.core.*;
import org.apache.jena.sparql.modify.UpdateEngineWorker;
import org.apache.jena.sparql.modify.request.*;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.DatabaseMgr;
import org.apache.jena.update.*;

/** Jena's TDB2 on loopback, at Fuseki's URLs: /ds/query, /ds/update and /ds/data. Arguments: port, folder. */
public class Server {
    static DatasetGraph data;

    public static void main(String[] arguments) throws IOException {
        data = DatabaseMgr.connectDatasetGraph(arguments[1]);
        var address = new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(arguments[0]));
        var server = HttpServer.create(address, 0);
        server.createContext("/ds/", Server::answer);
        server.setExecutor(Executors.newCachedThreadPool());
        server.start();
    }

    static void answer(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readAllBytes();
        var fields = fields(exchange, body);
        var out = new ByteArrayOutputStream();
        int status = 200;
        try {
            switch (exchange.getRequestURI().getPath()) {
                case "/ds/query" -> Txn.executeRead(data, () -> query(fields, out));
                case "/ds/update" -> Txn.executeWrite(data, () -> update(fields.get("update").get(0)));
                case "/ds/data" -> Txn.executeWrite(data, () -> upload(exchange, fields.get("graph"), body));
                default -> status = 404;
            }
        } catch (RuntimeException error) {
            status = error instanceof QueryException || error instanceof UpdateException ? 400 : 500;
            out.reset();
            out.write(error.toString().getBytes(StandardCharsets.UTF_8));
        }
        exchange.getResponseHeaders().add("Fuseki-Request-Id", "1");
        exchange.sendResponseHeaders(status, out.size() == 0 ? -1 : out.size());
        out.writeTo(exchange.getResponseBody());
        exchange.close();
    }

    static Map<String, List<String>> fields(HttpExchange exchange, byte[] body) {
        String text = Objects.toString(exchange.getRequestURI().getRawQuery(), "");
        if (Objects.toString(exchange.getRequestHeaders().getFirst("Content-Type")).contains("form")) {
            text += "&" + new String(body, StandardCharsets.UTF_8);
        }
        var fields = new HashMap<String, List<String>>();
        for (String field : text.split("&")) {
            String[] parts = field.split("=", 2);
            String value = URLDecoder.decode(parts[parts.length - 1], StandardCharsets.UTF_8);
            fields.computeIfAbsent(parts[0], key -> new ArrayList<>()).add(value);
        }
        return fields;
    }

    /** The protocol's dataset goes before the query's. */
    static void query(Map<String, List<String>> fields, ByteArrayOutputStream out) {
        Query query = QueryFactory.create(fields.get("query").get(0));
        var stated = DatasetDescription.create(
            fields.getOrDefault("default-graph-uri", List.of()), fields.getOrDefault("named-graph-uri", List.of()));
        var chosen = stated.isEmpty() ? query.getDatasetDescription() : stated;
        DatasetGraph dataset = chosen == null ? data : DynamicDatasets.dynamicDataset(chosen, data, false);
        query.getGraphURIs().clear();
        query.getNamedGraphURIs().clear();
        try (var execution = QueryExecutionFactory.create(query, dataset)) {
            if (query.isSelectType()) {
                ResultSetFormatter.outputAsJSON(out, execution.execSelect());
            } else if (query.isAskType()) {
                ResultSetFormatter.outputAsJSON(out, execution.execAsk());
            } else {
                var graph = query.isDescribeType() ? execution.execDescribe() : execution.execConstruct();
                RDFDataMgr.write(out, graph, RDFFormat.RDFXML_PLAIN);
            }
        }
    }

    static void update(String text) {
        UpdateFactory.create(text).forEach(step -> step.visit(new Worker()));
    }

    static void upload(HttpExchange exchange, List<String> name, byte[] turtle) {
        Graph graph = name == null ? data.getDefaultGraph() : data.getGraph(NodeFactory.createURI(name.get(0)));
        if (exchange.getRequestMethod().equals("PUT")) {
            graph.clear();
        }
        RDFDataMgr.read(graph, new ByteArrayInputStream(turtle), Lang.TURTLE);
    }

    /** Jena 4.5 refuses to MOVE or ADD a named graph, which 4.6 mended. The copying is still Jena's own. */
    static class Worker extends UpdateEngineWorker {
        Worker() {
            super(data, null, ARQ.getContext().copy());
        }

        @Override
        public void visit(UpdateMove step) {
            gsCopy(data, source(step), step.getDest());
            gsDrop(data, step.getSrc());
        }

        @Override
        public void visit(UpdateAdd step) {
            gsAddTriples(data, source(step), step.getDest());
        }

        static Target source(UpdateBinaryOp step) {
            if (!data.containsGraph(step.getSrc().getGraph())) {
                throw new UpdateException("No such graph: " + step.getSrc());
            }
            return step.getSrc();
        }
    }
}
