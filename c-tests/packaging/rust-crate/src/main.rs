//! Prints the port that a file sets.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut config = hyks::Config::new('.')?;
    config.add_file(std::env::args_os().nth(1).ok_or("usage: consumer FILE")?, None)?;
    let port: u16 = config.load()?.root().get("server.port")?.ok_or("no port is set")?;
    println!("{port}");
    Ok(())
}
