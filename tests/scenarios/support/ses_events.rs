//! Plays SES reporting on an email, through the topic that invokes the worker.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::{TestApp, record, with};

impl TestApp {
    /// What SES's events say of the newest email to `address`, if it was sent just now.
    fn ses_mail(&self, address: &str) -> Value {
        let tags = json!({"regulars-message": [self.outbox.to(address)[0].reference]});
        json!({"mail": {"timestamp": self.now(), "destination": [address], "tags": tags}})
    }

    /// `kind` is `Permanent` or `Transient`.
    pub fn bounce_of(&self, address: &str, kind: &str) -> Value {
        let bounce = json!({"bounceType": kind, "bounceSubType": "General", "bouncedRecipients": [{"emailAddress": address}]});
        with(self.ses_mail(address), json!({"eventType": "Bounce", "bounce": bounce}))
    }

    pub fn complaint_of(&self, address: &str) -> Value {
        let complaint = json!({"complaintFeedbackType": "abuse", "complaintSubType": null});
        with(self.ses_mail(address), json!({"eventType": "Complaint", "complaint": complaint}))
    }

    pub async fn ses_reports(&self, message: &impl ToString) {
        let event = json!({"Records": [{"EventSource": "aws:sns", "Sns": {"Message": message.to_string()}}]});
        let handled = regulars_worker::handle(&self.app, &event, Instant::now() + Duration::from_mins(5));
        record::as_function("worker", handled).await.unwrap();
    }

    pub async fn bounce(&self, address: &str) {
        self.ses_reports(&self.bounce_of(address, "Permanent")).await;
    }
}
