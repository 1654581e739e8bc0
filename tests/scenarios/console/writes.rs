//! One successful call of each of the console's writes, for the tests that must hold of them all.

use serde_json::json;

use super::branding::red_png;
use super::domains::{prove, request};
use super::{Console, from, path_of};
use crate::support::contract::operations;
use crate::support::*;

/// Arranges what the operation needs, and then calls it as the owner of [`ACME`]. That call is the last.
pub async fn perform(app: &TestApp, operation_id: &str) -> Option<Reply> {
    // Leaves the sign-in limits behind.
    app.advance_minutes(24 * 60);
    let owner = Console::owner(app, ACME).await;
    if let Some(reply) = crate::passkeys::writes::perform(app, operation_id).await {
        return Some(reply);
    }
    // Names that no earlier call on this app has taken.
    let unique = format!("n{}", app.now().seconds());
    let branch = async || owner.add_branch(&unique).await;
    let staff = async || owner.hire(&branch().await, json!({})).await.ok()["staff"].take();
    let phone = format!("+2782{:07}", app.now().seconds() / 60 % 10_000_000);
    let member = async || owner.add_member("Ana Silva", &phone).await;
    let list = format!("Name,Email,Stamps,Points,Birthday\nAna Silva,{unique}@example.com,12,5,--12-24")
        .into_bytes();

    Some(match operation_id {
        "edit_business" => owner.edit("business", json!({"trading_name": "Acme Wash"})).await,
        "edit_branding" => owner.edit("branding", json!({"card_title": "Shine Club"})).await,
        "edit_counter_rules" => owner.edit("counter", json!({"cooldown_minutes": 45})).await,
        "edit_sign_in_policy" => owner.edit("sign_in", json!({"code_minutes": 6})).await,
        "edit_sign_in_email" => owner.word_email("en", json!({"greeting": "Hello {member_name},"})).await,
        "request_higher_ceilings" => owner.post("/ceiling-request", json!({"note": "For Ms Silva"})).await,
        "edit_retention" => owner.edit("retention", json!({"months": 36, "action": "DELETE"})).await,
        "edit_dormancy" => owner.edit("dormancy", json!({"months": 18})).await,
        "confirm_member_phone" => {
            let member = member().await;
            owner.post(&path_of(&member, "/confirm-phone"), from(&member, json!({}))).await
        }
        "revoke_staff_device" => {
            app.stamper(ACME).await;
            let device = owner.get("/devices").await.ok()["devices"][0]["device_id"].text();
            owner.delete(&format!("/devices/{device}")).await
        }
        "revoke_staff_devices" => owner.delete("/devices").await,
        "upload_image" => owner.upload("wordmark", red_png(64, 32)).await,
        "create_program" => {
            let terms = json!({"program": {"stamps_required": 8, "reward_title": "A wax"}});
            owner.post("/programs", owner.fresh(terms).await).await
        }
        "activate_program" => owner.put("/programs/active", owner.fresh(json!({"version": 1})).await).await,
        "create_branch" => owner.post("/branches", json!({"name": unique})).await,
        "edit_branch" => owner.set_active(&branch().await, false).await,
        "create_staff" => owner.hire(&branch().await, json!({})).await,
        "edit_staff" => {
            let staff = staff().await;
            owner.put(&path_of(&staff, ""), with(staff, json!({"name": "Zola M"}))).await
        }
        "disable_staff" => owner.post(&path_of(&staff().await, "/disable"), json!({})).await,
        "enable_staff" => owner.post(&path_of(&staff().await, "/enable"), json!({})).await,
        "reset_staff_pin" => {
            let staff = staff().await;
            owner.post(&path_of(&staff, "/pin"), from(&staff, json!({}))).await
        }
        "delete_staff" => owner.delete(&path_of(&staff().await, "")).await,
        "create_member" => owner.post("/members", json!({"name": "Ana Silva", "phone_e164": phone})).await,
        "edit_member" => {
            let member = member().await;
            owner.patch(&path_of(&member, ""), from(&member, json!({"name": "Ana Costa"}))).await
        }
        "change_member_contact" => {
            let (member, email) = (member().await, format!("{unique}@example.com"));
            owner.put(&path_of(&member, "/contact"), from(&member, json!({"email": email}))).await
        }
        "detach_member_phone" => {
            let member = member().await;
            owner.post(&path_of(&member, "/detach-phone"), from(&member, json!({}))).await
        }
        "unblock_member_email" => {
            let member = owner.add_member("Ana Silva", &format!("{unique}@example.com")).await;
            owner.delete(&path_of(&member, "/email-block")).await
        }
        "end_member_sessions" => owner.delete(&path_of(&member().await, "/sessions")).await,
        "create_printed_cards" => {
            owner.edit("counter", json!({"printed_cards": true})).await.ok();
            owner.post("/printed-cards", json!({"count": 10})).await
        }
        "replace_printed_card" => {
            owner.edit("counter", json!({"printed_cards": true})).await.ok();
            let (member, card) = (member().await, app.blank_card(&owner.token).await);
            owner.put(&path_of(&member, "/printed-card"), from(&member, json!({"code": card.code}))).await
        }
        "revoke_printed_card" => owner.delete(&path_of(&member().await, "/printed-card")).await,
        "revoke_member_passes" => owner.delete(&path_of(&member().await, "/passes")).await,
        "erase_member" => owner.delete(&path_of(&member().await, "")).await,
        "undo_entry" => {
            let (member, staff) = (member().await, app.stamper(ACME).await);
            app.stamp(&staff, &app.look_up(&staff, &phone).await.ok()["look_up_token"].text()).await.ok();
            owner.post(&path_of(&member, "/history/1/undo"), json!({"reason": "Not Ms Silva"})).await
        }
        "merge_members" => {
            let (kept, other) =
                (member().await, owner.add_member("Ana", &format!("{unique}@example.com")).await);
            owner
                .post(&path_of(&kept, "/merge"), from(&kept, json!({"other_member_id": other["member_id"]})))
                .await
        }
        "create_import" => owner.post("/imports", json!({"file_name": "Silva.csv", "bytes": 9})).await,
        "upload_import_part" => owner.upload_part(&owner.begin_import(&list).await, 0, &list).await,
        "preview_import" => {
            owner.post(&format!("{}/preview", owner.upload_import(&list).await), json!({})).await
        }
        "start_import" => {
            let import = owner.upload_import(&list).await;
            owner.take_step(&import, "preview", json!({})).await;
            owner.post(&format!("{import}/start"), json!({})).await
        }
        "discard_import" => owner.delete(&owner.upload_import(&list).await).await,
        "export_data" => owner.get("/exports/members").await,
        "request_domain" => request(&owner, "domain", "cards.acme.example").await,
        "verify_domain" => prove(&owner, "domain", "cards.acme.example").await,
        "remove_domain" => owner.delete("/domain").await,
        "request_sender" => request(&owner, "sender", "hello@acme.example").await,
        "verify_sender" => prove(&owner, "sender", "hello@acme.example").await,
        "remove_sender" => owner.delete("/sender").await,
        "create_app" | "edit_app" | "replace_app_secret" | "delete_app" => {
            crate::openid::apps::perform(&owner, operation_id).await
        }
        _ => return crate::portal::writes::perform(app, operation_id, &phone).await,
    })
}

#[tokio::test]
async fn audit_entries_hold_no_pin_and_nothing_personal() {
    let app = TestApp::start().await;
    let (mut private, mut performed) = (vec!["Silva".to_owned(), "Costa".to_owned()], 0);
    for operation in operations().into_iter().filter(|operation| !operation.method.is_safe()) {
        let Some(reply) = perform(&app, &operation.id).await else { continue };
        let reply = reply.ok();
        private
            .extend(["pin", "phone_e164", "email"].iter().filter_map(|it| Some(reply[it].as_str()?.into())));
        performed += 1;
    }

    assert!(performed >= 27, "only {performed} writes were made");
    for entry in app.stored("audit_entry").await {
        let payload = entry["payload"].as_object().unwrap().iter();
        // An id could hold a PIN's digits by chance.
        for (_, value) in payload.filter(|(name, _)| !name.ends_with("_id")) {
            assert!(!private.iter().any(|text| value.to_string().contains(text)), "{entry}");
        }
    }
}
