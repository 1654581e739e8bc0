use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::serve(regulars_site::router(), &[])
}
