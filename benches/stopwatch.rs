//! Times one workload for `compare.py`: `stopwatch SECONDS DIGITS EXPRESSION [METHOD]`.
//!
//! It is run for about so many seconds. The JSON has its value, and its first and its least time.

use std::error::Error;
use std::time::{Duration, Instant};

use ruincheck::internals::Workload;

// As in the command.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [seconds, digits, expression, method @ ..] = &arguments[..] else {
        return Err("usage: stopwatch SECONDS DIGITS EXPRESSION [METHOD]".into());
    };
    let workload = Workload::new(expression, method.first().map(String::as_str), digits.parse()?)?;
    let end = Instant::now() + Duration::try_from_secs_f64(seconds.parse()?)?;
    let (value, first) = workload.run()?;
    let mut least = first;
    while Instant::now() < end {
        least = least.min(workload.run()?.1);
    }
    let (first, least) = (first.as_secs_f64(), least.as_secs_f64());
    println!("{}", serde_json::json!({ "value": value.to_string(), "first": first, "least": least }));
    Ok(())
}
