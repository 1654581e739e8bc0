//! Which column is taken for what.

use super::*;

const PHONE: &str = "+12025550101";
const EMAIL: &str = "ada@example.com";

fn holds(member: &Value, facts: &Value) -> bool {
    facts.as_object().unwrap().iter().all(|(fact, right)| match member[fact].as_str().unwrap() {
        "" | "0" | "no" => right == "",
        found => right == found.trim_start_matches('\''),
    })
}

#[tokio::test]
async fn each_list_that_is_easy_to_misread_gives_the_right_members_or_names_its_doubt() {
    let folder = repository().join("tests/cases/import-columns");
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert_eq!(cases.len(), 31);
    for case in cases {
        let (app, name) = (TestApp::start().await, case["file"].text());
        let owner = Console::owner(&app, &case["vendor"].text()).await;
        let import = owner.upload_import(&std::fs::read(folder.join(&name)).unwrap()).await;

        let read = owner.take_step(&import, "preview", json!({})).await;

        if let Some(cause) = case["refusal"].as_str() {
            assert!(read["state"] == "UNUSABLE" && read["problem"].text().contains(cause), "{name}: {read}");
            continue;
        }
        let doubts = json!(texts(&read["layout"]["questions"], "doubt"));
        assert_eq!(&doubts, case.get("asks").unwrap_or(&json!([])), "{name}");
        if let Some(answer) = case.get("answer") {
            owner.take_step(&import, "preview", answer.clone()).await;
        }
        let (done, right) =
            (owner.take_step(&import, "start", json!({})).await, case["right"].as_array().unwrap());
        let noted = case["noted"].as_u64().unwrap_or(0);
        let counts = json!({"created": right.len(), "matched": 0, "refused": 0, "noted": noted});
        assert_eq!(done["counts"], counts, "{name}");
        let members = parsed(&owner.download("/exports/members").await.0);
        for facts in right {
            assert!(
                members.as_array().unwrap().iter().any(|it| holds(it, facts)),
                "{name}: {facts} in {members}"
            );
        }
    }
}

#[tokio::test]
async fn the_same_traps_are_seen_in_every_language() {
    let app = TestApp::start().await;
    let row = format!("Ada Maria,de Luca,+12025550151,{PHONE},sam@example.com,{EMAIL},14,2,900,120,1,1");
    for headings in [
        "Given name,Surname,Parent's phone,Cell,Entered by,E-mail (required),Stamps earned,Stamps,Points,Points left,Opt-in,No texts",
        "Vorname,Name,Notfallnummer,Handy-Nr.,Mitarbeiter-Mail,E-Mail,Stempel gesamt,Stempelstand,Gesamtpunkte,Punkte,Werbung erlaubt,Keine SMS",
        "Prénom,Nom,Tél. d'urgence,N° de portable,E-mail du vendeur,Courriel,Tampons cumulés,Nombre de tampons,Points gagnés,Solde de points,Accepte les offres,Refus SMS",
        "Nome,Cognome,Tel. genitore,Cellulare,Email negozio,E-mail,Timbri totali,Timbri,Punti accumulati,Saldo punti,Consenso marketing,Opposizione SMS",
        "Nome,Sobrenome,Telefone do responsável,Celular,E-mail da loja,E-mail,Selos acumulados,Selos atuais,Pontos ganhos,Pontos,Aceita receber promoções?,Não enviar SMS",
        "Nombre,Apellidos,Teléfono de emergencia,Móvil,Correo del empleado,Correo,Sellos totales,Sellos en la tarjeta,Puntos históricos,Puntos disponibles,Acepta publicidad,Baja SMS",
    ] {
        let file = format!("{headings}\n{row}");

        let found = table(&preview(&app, CAFE, &file).await, "name phone_e164 email stamps points consents");

        assert_eq!(found, json!([["Ada Maria de Luca", PHONE, EMAIL, 2, 120, ["email"]]]), "{headings}");
        assert_eq!(layout_of(&app, CAFE, &file).await["questions"], json!([]), "{headings}");
    }
}

#[tokio::test]
async fn a_name_is_put_together_from_the_columns_that_hold_it() {
    let app = TestApp::start().await;
    for (headings, cells, name) in [
        ("Nombre,Primer apellido,Segundo apellido", "José Luis,Núñez,Gil", "José Luis Núñez Gil"),
        ("Nombre y apellidos,Empresa", "Ana Soto,Acme", "Ana Soto"),
        ("Customer,Name", "1001,Ada Whitlock", "Ada Whitlock"),
        ("Name,First name,Last name", "Acme Ltd,Ada,Whitlock", "Ada Whitlock"),
        ("Pet name,Username,Your name", "Rex,adaw,Ada Whitlock", "Ada Whitlock"),
        ("Name,Surname", "Ada Whitlock,Whitlock", "Ada Whitlock"),
    ] {
        let rows = preview(&app, CAFE, format!("{headings},Email\n{cells},{EMAIL}")).await;
        assert_eq!(rows[0]["name"], name, "{headings}");
    }
}

#[tokio::test]
async fn a_mobile_beats_a_landline_in_each_row() {
    let app = with_bakery().await;
    let file = "Telefon 1;Telefon 2\n030 12345678;0151 23456781\n0151 23456782;030 12345679\n030 12345670;";

    let rows = preview(&app, BAKERY, file).await;

    assert_eq!(texts(&rows, "phone_e164"), ["+4915123456781", "+4915123456782", "+493012345670"]);
}

#[tokio::test]
async fn any_sign_of_an_opt_out_wins() {
    let app = TestApp::start().await;
    for (heading, cell, left) in [
        ("Notes", "No sugar; waits at the bus stop", json!(["email", "sms"])),
        ("Unsubscribe link", "https://example.com/u/1", json!(["email", "sms"])),
        ("Do not contact", "FALSE", json!(["email", "sms"])),
        ("Do not contact", "x", json!([])),
        ("Unsubscribed at", "2024-03-01", json!([])),
        ("Email suppressions", "[HARD_BOUNCE]", json!(["sms"])),
        ("Status", "Bounced", json!(["sms"])),
        ("Tags", "vip; do-not-text", json!(["email"])),
        ("Notiz", "will keine Werbung", json!([])),
        ("SMS consent", "no", json!(["email"])),
        ("Email consent", "maybe", json!(["email", "sms"])),
    ] {
        let file = format!("Email,Phone,Marketing,{heading}\n{EMAIL},{PHONE},Yes,{cell}");
        let is_asked = layout_of(&app, CAFE, &file).await["questions"][0]["required"] == true;
        assert_eq!(
            (&preview(&app, CAFE, &file).await[0]["consents"], is_asked),
            (&left, cell == "maybe"),
            "{heading}"
        );
    }

    let twice = preview(&app, CAFE, format!("Email,Newsletter\n{EMAIL},yes\n{EMAIL},unsubscribed")).await;
    assert_eq!(table(&twice, "status consents"), json!([["create", []], ["refused", []]]));
    assert_reason(&twice[0], "also shows an opt-out");
}

#[tokio::test]
async fn an_opt_out_before_an_address_is_not_taken_for_another_persons_name() {
    let app = TestApp::start().await;

    let rows = preview(&app, CAFE, format!("Name,Phone,Do not contact,Email\nAda,{PHONE},x,{EMAIL}")).await;

    assert_eq!(rows[0]["email"], EMAIL);
}

#[tokio::test]
async fn each_date_column_proves_its_own_order() {
    let app = TestApp::start().await;
    let file =
        "Email,Birthday,Last visit\na@example.com,03/04/1990,05/10/2026\nb@example.com,12/24/1980,20/10/2026";

    assert_eq!(texts(&apply(&app, CAFE, file.as_bytes()).await, "birthday"), ["1990-03-04", "1980-12-24"]);

    let member = Console::owner(&app, CAFE).await.holder_of("a@example.com").await;
    assert_eq!(member["last_stamp_at"], "2026-10-05T04:00:00.000Z");
}

#[tokio::test]
async fn merged_headings_keep_their_meaning_in_a_csv_file_too() {
    let app = TestApp::start().await;
    let file = format!(
        "Our list\nCustomer,,Emergency contact,,Stamps,\nName,Phone,Name,Phone,Total,Current\nAda,{PHONE},Sam,+12025550151,14,2"
    );

    let rows = preview(&app, CAFE, file).await;

    assert_eq!(table(&rows, "row name phone_e164 stamps reason"), json!([[4, "Ada", PHONE, 2, null]]));
}
