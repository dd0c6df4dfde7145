use super::value::Value;

pub fn build(text: &str) -> Result<Value<'_>, String> {
    serde_json::from_str(text).map_err(|error| error.to_string())
}

pub fn validate(text: &str) -> Result<(), String> {
    serde_json::from_str::<serde::de::IgnoredAny>(text)
        .map(drop)
        .map_err(|error| error.to_string())
}
