use super::*;

#[tokio::test]
async fn markup_in_a_document_stays_harmless() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    for (markdown, html) in [
        ("<script>alert(1)</script>", "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"),
        ("a <img src=x onerror=alert(1)>", "<p>a &lt;img src=x onerror=alert(1)&gt;</p>"),
        ("[a](javascript:alert(1))", "<p>a</p>"),
        ("[a](JaVa&#9;Script&colon;alert(1))", "<p>a</p>"),
        ("[a][1]\n\n[1]: data:text/html,x", "<p>a</p>"),
        ("<vbscript:x>", "<p>vbscript:x</p>"),
        ("[a](//other.example) [b](/api/v1/me)", "<p>a b</p>"),
        ("![a *pixel*](https://other.example/p.png)", "<p>a <em>pixel</em></p>"),
        ("[![a](https://other.example/p.png)](tel:123)", "<p><a href=\"tel:123\">a</a></p>"),
        (
            "[a](<https://x.example/\"onclick=\"b>)",
            "<p><a href=\"https://x.example/%22onclick=%22b\">a</a></p>",
        ),
        (
            "[a](https://x.example 'b\" c=\"')",
            "<p><a href=\"https://x.example\" title=\"b&quot; c=&quot;\">a</a></p>",
        ),
        ("<a@b.example>", "<p><a href=\"mailto:a@b.example\">a@b.example</a></p>"),
        ("```button primary\n<b>\n```", "<pre><code>&lt;b&gt;</code></pre>"),
        ("# One {#app}\ntwo\nthree", "<h2>One {#app}</h2><p>two<br />three</p>"),
        (
            "|a|\n|-:|",
            "<table><thead><tr><th data-align=\"right\">a</th></tr></thead><tbody></tbody></table>",
        ),
    ] {
        let preview =
            owner.post("/documents/preview", json!({"title": "T", "body_markdown": markdown})).await.ok();
        assert_eq!(preview["body_html"].text().replace('\n', ""), html);
    }
}
