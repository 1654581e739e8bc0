//! What a column can hold, and the headings that exports and people give such a column.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::member::folded;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ImportField)]
pub enum Field {
    Name,
    FirstName,
    LastName,
    Phone,
    /// Used where `phone` is empty. Several columns may be this.
    OtherPhone,
    Email,
    /// Used where `email` is empty. Several columns may be this.
    OtherEmail,
    /// A two-letter code, a calling code or a name, for reading the row's phone number.
    Country,
    Language,
    Birthday,
    /// To marketing by email and by SMS.
    Consent,
    EmailConsent,
    SmsConsent,
    WhatsappConsent,
    ExternalId,
    JoinedAt,
    LastVisit,
    Stamps,
    /// How many rewards are owed, apart from those that the stamps make up.
    Rewards,
    /// One on each line.
    RewardTitles,
    Points,
    Address,
    /// One name on each line.
    Household,
    /// JSON, as our export writes it.
    Fields,
    /// Our own id, by which a vendor's own export is recognised.
    MemberId,
}

/// Without case, accents, spaces or punctuation. Where a file has several of a field's, the earliest here wins.
const HEADINGS: [(Field, &str); 25] = [
    (
        Field::Name,
        "name fullname customername clientname membername displayname contactname customer client member \
        kunde kundenname vollername nomcomplet nombrecompleto nomecompleto cliente nom nombre nome naam",
    ),
    (Field::FirstName, "firstname givenname forename first fname vorname prenom primeironome voornaam"),
    (
        Field::LastName,
        "lastname familyname surname last lname nachname familienname nomdefamille apellido apellidos \
        sobrenome apelido cognome achternaam",
    ),
    (
        Field::Phone,
        "phonee164 smsphonenumber mobile mobilephone mobilenumber mobileno cell cellphone cellnumber handy \
        handynummer mobil mobilnummer mobiltelefon movil celular telemovel portable cellulare phone phonenumber phoneno \
        phone1value telephone telephonenumber tel telefon telefonnummer telefono telefone contactnumber whatsappnumber",
    ),
    (
        Field::OtherPhone,
        "defaultaddressphone phone2value phone3value phone2 homephone workphone businessphone otherphone",
    ),
    (
        Field::Email,
        "email emailaddress email1value mail emailadresse adresseemail courriel correo correoelectronico",
    ),
    (Field::OtherEmail, "email2value email3value email2 email2address otheremail"),
    (
        Field::Country,
        "countrycode defaultaddresscountrycode country dialcode callingcode land landervorwahl pays pais paese",
    ),
    (Field::Language, "language locale sprache langue idioma lingua"),
    (
        Field::Birthday,
        "birthday birthdate dateofbirth dob born geburtstag geburtsdatum datedenaissance anniversaire \
        cumpleanos fechadenacimiento aniversario datadenascimento compleanno datadinascita",
    ),
    (
        Field::Consent,
        "marketingconsent consentmarketing consent marketing marketingoptin optin einwilligung werbung \
        consentement consentimiento consentimento consenso",
    ),
    (
        Field::EmailConsent,
        "emailconsent acceptsemailmarketing emailsubscriptionstatus emailmarketingstatus emailmarketing \
        emailmarketingconsent emailoptin acceptsmarketing newsletter subscribed subscriptionstatus status confirmtime",
    ),
    (
        Field::SmsConsent,
        "smsconsent acceptssmsmarketing smssubscriptionstatus smsmarketingstatus smsmarketing \
        smsmarketingconsent smsoptin textsubscriptionstatus",
    ),
    (Field::WhatsappConsent, "whatsappconsent acceptswhatsappmarketing whatsappmarketing whatsappoptin"),
    (
        Field::ExternalId,
        "externalid squarecustomerid customerid clientid euid customernumber customerno membernumber \
        kundennummer numeroclient numerodecliente referenceid memberid",
    ),
    (Field::JoinedAt, "joinedat joined datejoined membersince customersince firstvisit createdat kundeseit"),
    (
        Field::LastVisit,
        "lastvisit lastvisited lastvisitdate lastvisitat lastpurchase lastorderdate letzterbesuch \
        dernierevisite ultimavisita",
    ),
    (
        Field::Stamps,
        "stamps stamp stampcount stampscount currentstamps stampbalance punches stempel tampons sellos \
        selos carimbos timbri bollini",
    ),
    (Field::Rewards, "rewards rewardsowed rewardsheld rewardsavailable availablerewards unredeemedrewards"),
    (Field::RewardTitles, "rewardtitles"),
    (
        Field::Points,
        "points pointsbalance pointbalance currentpoints loyaltypoints punkte punktestand puntos pontos punti",
    ),
    (Field::Address, "address postaladdress anschrift adresse direccion morada endereco indirizzo"),
    (Field::Household, "household"),
    (Field::Fields, "fields"),
    (Field::MemberId, "memberid"),
];
/// Words that tell a field within a longer heading, unless one of [`OTHER_MEANINGS`] is there too.
const HINTS: [(Field, &str); 5] = [
    (Field::Phone, "phone mobil telefon handy"),
    (Field::Email, "email"),
    (Field::Birthday, "birth geburt"),
    (Field::Stamps, "stamp stempel"),
    (Field::Points, "points punkte"),
];
const OTHER_MEANINGS: &str = "type label status consent marketing opt subscri verified time phonetic lifetime total \
    redeemed earned required needed used spent expir last place format sent opened next togo left \
    remaining cardno cardnumber cardid zeit gesamt eingelost kartennummer kartennr";

impl Field {
    pub(super) fn takes_several_columns(self) -> bool {
        matches!(self, Self::OtherPhone | Self::OtherEmail)
    }

    pub(super) fn is_contact(self) -> bool {
        matches!(self, Self::Phone | Self::OtherPhone | Self::Email | Self::OtherEmail)
    }
}

pub(super) fn simplified(heading: &str) -> String {
    folded(heading).replace(|c: char| !c.is_alphanumeric(), "")
}

/// The fields that a heading may mean, each with its rank among that field's headings.
pub(super) fn meanings(heading: &str) -> Vec<(Field, usize)> {
    let heading = simplified(heading);
    let rank = |(field, names): (Field, &str)| {
        Some((field, names.split_whitespace().position(|name| name == heading)?))
    };
    let exact: Vec<_> = HEADINGS.into_iter().filter_map(rank).collect();
    let holds = |words: &str| words.split_whitespace().any(|word| heading.contains(word));
    if !exact.is_empty() || holds(OTHER_MEANINGS) {
        return exact;
    }
    HINTS.into_iter().filter(|(_, words)| holds(words)).map(|(field, _)| (field, usize::MAX)).collect()
}
