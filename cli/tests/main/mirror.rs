//! A stand-in for the server of the published schemas, on the loopback address.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;

/// Answers each request with the raw bytes that `answer` gives for its path, and returns its URL.
pub(crate) fn serve(answer: impl Fn(&str) -> Vec<u8> + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut request = read_request(&stream);
            if request.starts_with("CONNECT") {
                // As a proxy it opens no tunnel, but plays the far end itself.
                let _ = stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n");
                request = read_request(&stream);
            }
            let _ = stream.write_all(&answer(request.split(' ').nth(1).unwrap_or_default()));
        }
    });
    url
}

/// A SOCKS 5 proxy that opens no tunnel, but gives one answer to every request itself.
#[cfg(feature = "fetch")]
pub(crate) fn serve_socks(answer: Vec<u8>) -> std::net::SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let converse = move |mut stream: std::net::TcpStream| {
        // A greeting that offers no login, and then a request for an IPv4 address.
        stream.read_exact(&mut [0; 3])?;
        stream.write_all(&[5, 0])?;
        stream.read_exact(&mut [0; 10])?;
        stream.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
        read_request(&stream);
        stream.write_all(&answer)
    };
    std::thread::spawn(move || listener.incoming().flatten().map(converse).for_each(drop));
    address
}

/// Gives one answer to every request, over HTTPS. The two files are PEM.
#[cfg(feature = "fetch")]
pub(crate) fn serve_tls(certificate: &Path, key: &Path, answer: Vec<u8>) -> String {
    use rustls::pki_types::pem::PemObject;
    use rustls::{ServerConfig, ServerConnection, StreamOwned};

    let chain = vec![PemObject::from_pem_file(certificate).unwrap()];
    // Deprecated for taking the one provider that the features give.
    #[allow(deprecated)]
    let config = (ServerConfig::builder().with_no_client_auth())
        .with_single_cert(chain, PemObject::from_pem_file(key).unwrap());
    let config = std::sync::Arc::new(config.unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let connection = ServerConnection::new(config.clone()).unwrap();
            let mut stream = StreamOwned::new(connection, stream);
            read_request(&mut stream);
            let _ = stream.write_all(&answer);
        }
    });
    url
}

/// The first line of a request.
fn read_request(stream: impl Read) -> String {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    head.into_iter().next().unwrap_or_default()
}

pub(crate) fn response(status: &str, body: &[u8]) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
        body.len()
    );
    [head.as_bytes(), body].concat()
}

/// Serves each file of the corpus at the address that it came from.
pub(crate) fn serve_corpus(corpus: &Path) -> String {
    let (corpus, sources) = (
        corpus.to_owned(),
        std::fs::read_to_string(corpus.join("SOURCES.tsv")).unwrap(),
    );
    serve(move |path| {
        let mut rows = sources
            .lines()
            .map(|row| row.split('\t').collect::<Vec<_>>());
        match rows.find(|row| path.ends_with(&format!("/{}", row[1..4].join("/")))) {
            Some(row) => response("200 OK", &std::fs::read(corpus.join(row[0])).unwrap()),
            None => response("404 Not Found", b""),
        }
    })
}
