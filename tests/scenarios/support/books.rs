//! What must hold of every member's stored card, whatever has happened.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

use super::{TestApp, Text};

fn reward_ids(list: &Value) -> impl Iterator<Item = String> {
    list.as_array().into_iter().flatten().map(|reward| reward["reward_id"].text())
}

impl TestApp {
    pub async fn assert_balances_equal_the_ledger(&self) {
        let stored = self.everything_stored().await;
        let of_kind = |kind| stored.iter().map(|(_, item)| item).filter(move |item| item["kind"] == kind);
        let mut ledgers: HashMap<String, Vec<&Value>> = HashMap::new();
        of_kind("ledger_entry").for_each(|entry| ledgers.entry(entry["pk"].text()).or_default().push(entry));

        for member in
            of_kind("member").filter(|it| it["erased_at"].is_null() || it["merged_into"].is_string())
        {
            let (loyalty, mut entries) =
                (&member["loyalty"], ledgers.remove(&member["pk"].text()).unwrap_or_default());
            entries.sort_by_key(|entry| entry["sequence"].as_u64());
            let sequences = entries.iter().map(|entry| entry["sequence"].as_u64().unwrap());
            assert!(sequences.eq(1..=loyalty["ledger_length"].as_u64().unwrap()), "{member}");

            let (mut cards, mut rewards) = (BTreeMap::<String, i64>::new(), BTreeMap::<String, i64>::new());
            for entry in &entries {
                let count = cards.entry(entry["card_id"].text()).or_default();
                *count += entry["stamps"].as_i64().unwrap();
                assert!(*count >= 0, "{entry}");
                for (list, change) in [("rewards_added", 1), ("rewards_removed", -1)] {
                    reward_ids(&entry[list]).for_each(|id| *rewards.entry(id).or_default() += change);
                }
            }
            let banked = loyalty["rewards"].as_array().into_iter().flatten().map(|reward| &reward["card"]);
            for card in banked.chain([&loyalty["card"]]).filter(|card| card.is_object()) {
                assert_eq!(
                    card["stamps_count"],
                    cards.get(&card["card_id"].text()).copied().unwrap_or(0),
                    "{member}"
                );
            }
            rewards.retain(|_, count| *count != 0);
            assert_eq!(rewards, reward_ids(&loyalty["rewards"]).map(|id| (id, 1)).collect(), "{member}");
        }
    }
}
