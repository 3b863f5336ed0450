pub fn launch(_: Option<(crate::preset::Opened, crate::preset::Preset)>) -> Result<(), String> {
    Ok(())
}
