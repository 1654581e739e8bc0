//! The printed cards that a member holds. The member lists them and each names the member, in one transaction.

use uuid::Uuid;

use super::Member;
use crate::model::cards::PrintedCard;
use crate::store::db::{Stored, Transaction};

impl Member {
    /// `blank` is the item of the card `id`. The caller saves the member in `tx`.
    pub(crate) fn hand_printed_card(
        &mut self,
        tx: &mut Transaction,
        id: Uuid,
        mut blank: Stored<PrintedCard>,
    ) {
        blank.member_id = Some(self.member_id);
        tx.save(&blank);
        self.printed_cards.push(id);
    }

    /// The caller empties the list, and saves the member in `tx`.
    pub(crate) fn void_printed_cards(&self, tx: &mut Transaction) {
        for id in &self.printed_cards {
            tx.discard(&PrintedCard::key(self.vendor_id, *id));
        }
    }

    /// For a merge, after which the cards of both records work.
    pub(crate) fn take_printed_cards(&mut self, tx: &mut Transaction, other: &Self) {
        for id in &other.printed_cards {
            tx.overwrite(
                &PrintedCard::key(self.vendor_id, *id),
                &PrintedCard { member_id: Some(self.member_id) },
            );
        }
        self.printed_cards.extend(&other.printed_cards);
        self.only_on_paper &= other.only_on_paper;
    }
}
