use std::collections::BTreeSet;

use super::stand_in::CloudFront;
use super::*;
use crate::support::template::{template, template_functions};

async fn on_aws() -> (Site, CloudFront) {
    let cloudfront = CloudFront::start().await;
    let settings = [
        ("AWS_ENDPOINT_URL", cloudfront.url.as_str()),
        ("VENDOR_DISTRIBUTION_ID", "EDISTRIBUTION"),
        ("VENDOR_CONNECTION_GROUP_ID", "cg_1"),
        ("VENDOR_DOMAIN_TARGET", "d111.cloudfront.example"),
    ];
    (Site::start(&settings).await, cloudfront)
}

#[tokio::test]
async fn a_domain_gets_a_tenant_and_a_certificate_which_go_with_its_vendor() {
    let (site, cloudfront) = on_aws().await;
    let (app, owner) = (&site.app, Console::owner(&site.app, ACME).await);
    request(&owner, "domain", HOST).await.ok();
    site.wait(1).await;
    assert!(cloudfront.account().exchanges.is_empty());

    assert_eq!(owner.ask_and_publish(HOST).await[1]["value"], "d111.cloudfront.example");
    for (refusal, step) in [
        (Some((400, "InvalidArgument")), "AWAITING_DNS"),
        (Some((409, "CNAMEAlreadyExists")), "USED_ELSEWHERE"),
        (Some((400, "EntityLimitExceeded")), "NEEDS_OPERATOR"),
        (None, "AWAITING_CERTIFICATE"),
    ] {
        cloudfront.account().refusal = refusal;
        site.wait(1).await;
        assert_eq!(owner.step().await, step);
    }
    let tenant = || cloudfront.account().tenants[HOST].clone();
    for (status, in_use) in [("pending-validation", None), ("issued", Some(tenant().certificate_arn()))] {
        cloudfront.settle(status);
        site.wait(1).await;
        assert_eq!(
            (tenant().certificate_in_use, owner.step().await),
            (in_use, json!("AWAITING_CERTIFICATE"))
        );
    }
    cloudfront.settle("issued");
    site.serve(HOST);
    site.wait(1).await;
    assert_eq!(owner.step().await, "CONNECTED");

    let deletion = app.delete(&format!("{}?slug={ACME}", app.platform_path(ACME).await));
    deletion.bearer(&app.super_admin().await.token).await.ok();
    for _ in 0..3 {
        site.wait(3).await;
        assert!(!tenant().is_enabled);
    }
    cloudfront.settle("issued");
    site.wait(3).await;
    assert!(app.stored("job").await.is_empty() && cloudfront.account().tenants.is_empty());

    let exchanges = cloudfront.account().exchanges.clone();
    let called = BTreeSet::from_iter(botocore::validate("cloudfront", "local", &exchanges).unwrap());
    let (_, worker) = template_functions().into_iter().find(|(name, _)| name == "worker").unwrap();
    let policies = worker["Policies"].to_string();
    let granted =
        policies.split("\"cloudfront:").skip(1).map(|rest| rest.split('"').next().unwrap().to_owned());
    assert_eq!(called, granted.collect());

    let mut misspelt = exchanges.into_iter().find(|call| call["method"] == "POST").unwrap();
    misspelt["body"] = misspelt["body"].text().replace("PrimaryDomainName", "PrimaryDomain").into();
    assert!(botocore::validate("cloudfront", "local", &[misspelt]).unwrap_err().contains("PrimaryDomain"));
}

#[tokio::test]
async fn a_failed_certificate_is_asked_for_again_and_a_tenant_goes_only_when_nobody_wants_it() {
    let (site, cloudfront) = on_aws().await;
    let owner = Console::owner(&site.app, ACME).await;
    let rounds = async |count: usize, status: &'static str| {
        for _ in 0..count {
            cloudfront.settle(status);
            site.wait(3).await;
        }
        cloudfront.account().tenants.keys().cloned().collect::<Vec<_>>()
    };
    owner.ask_and_publish(HOST).await;
    assert_eq!(rounds(1, "").await, [HOST]);
    assert!(rounds(2, "validation-timed-out").await.is_empty());
    assert_eq!(rounds(2, "issued").await, [HOST]);

    // The owner changes their mind while the tenant is being disabled.
    owner.delete("/domain").await.ok();
    rounds(1, "issued").await;
    assert!(!cloudfront.account().tenants[HOST].is_enabled);
    owner.ask_and_publish(HOST).await;
    site.wait(0).await;
    assert_eq!(rounds(3, "issued").await, [HOST]);
    assert!(cloudfront.account().tenants[HOST].is_enabled);
    site.serve(HOST);
    site.wait(3).await;

    owner.ask_and_publish(OTHER).await;
    assert_eq!(rounds(3, "issued").await, [HOST, OTHER]);
    site.serve(OTHER);
    assert_eq!(rounds(4, "issued").await, [OTHER]);
}

#[tokio::test]
async fn a_domain_that_the_operator_has_put_in_the_stacks_domains_needs_no_tenant() {
    let (site, cloudfront) = on_aws().await;
    let owner = Console::owner(&site.app, ACME).await;
    site.serve(HOST);
    owner.ask_and_publish(HOST).await;
    site.wait(0).await;
    assert_eq!(owner.step().await, "CONNECTED");
    assert!(cloudfront.account().exchanges.is_empty());
}

#[test]
fn the_vendors_distribution_is_the_installations_without_what_a_multi_tenant_one_cannot_have() {
    let config = |name: &str| template()["Resources"][name]["Properties"]["DistributionConfig"].take();
    let (mut own, vendors) = (config("Distribution"), config("VendorDistribution"));
    for unsupported in ["Aliases", "IPV6Enabled", "ViewerCertificate"] {
        own.as_object_mut().unwrap().remove(unsupported).unwrap();
    }
    assert_eq!(with(own, json!({"ConnectionMode": "tenant-only", "Comment": vendors["Comment"]})), vendors);
}
