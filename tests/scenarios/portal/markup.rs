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

#[tokio::test]
async fn a_document_reads_as_its_writer_meant() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let shown = async |markdown: &str| {
        let preview =
            owner.post("/documents/preview", json!({"title": "T", "body_markdown": markdown})).await;
        preview.ok()["body_html"].text().replace('\n', "")
    };
    let table = shown("|Work|Size|\n|-|-|\n|Cut<br>Fit<BR/>Seal<br />Go|2*3m and 4*5m|").await;
    assert!(table.contains("<td>Cut<br />Fit<br />Seal<br />Go</td><td>2*3m and 4*5m</td>"), "{table}");

    for as_typed in [
        "2*3m and 4*5m",
        "2m*3m*4m",
        "l*w*h",
        "width*height and length*depth",
        "2**3 and 4**5",
        "(1+2)*3 and 4*(5+6)",
        "2”*4” and 3*$5",
        "3米*4米和5米*6米",
        "5~6 and 7~8, or ~5m to ~6m",
    ] {
        assert_eq!(shown(as_typed).await, format!("<p>{as_typed}</p>"));
    }
    for (markdown, html) in [
        ("*about 2*3m* and **4*5m**", "<p><em>about 2*3m</em> and <strong>4*5m</strong></p>"),
        (
            "un*believ*able, **10**kg, (*5*)",
            "<p>un<em>believ</em>able, <strong>10</strong>kg, (<em>5</em>)</p>",
        ),
        ("これは*大切 な*こと", "<p>これは<em>大切 な</em>こと</p>"),
        ("`2*3` and 2\\*3", "<p><code>2*3</code> and 2*3</p>"),
        ("```\n2*3\n```", "<pre><code>2*3</code></pre>"),
        ("<https://x.example/2*3>", "<p><a href=\"https://x.example/2*3\">https://x.example/2*3</a></p>"),
        ("one<br>\ntwo", "<p>one<br />two</p>"),
        ("<br>\n**Total**", "<p>\u{a0}<br /><strong>Total</strong></p>"),
        ("`<br>` <br onclick=a>", "<p><code>&lt;br&gt;</code> &lt;br onclick=a&gt;</p>"),
    ] {
        assert_eq!(shown(markdown).await, html);
    }
}
