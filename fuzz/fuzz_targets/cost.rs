//! The check of cost that the targets share: work that the meter misses is a finding.

use fastrand::Rng;
use ll1_growth::calls::Call;
use ll1_growth::growth::{self, Start};
use ll1_growth::texts::Pump;
use ll1_interpreter::Entry;

/// Pumps `text`, and panics unless the cost of one call is linear or ends in `TooAmbiguous`.
/// `choice` picks the call and the stretches that are repeated.
pub fn check_cost(entry: Entry<'_>, text: &[u8], choice: u8) {
    if text.is_empty() {
        return;
    }
    let call = Call::ALL[usize::from(choice) % Call::ALL.len()];
    let pump = Pump::anywhere(text, &mut Rng::with_seed(choice.into()));
    if let Err(failure) = growth::check(entry, call, &pump, Start::Short) {
        panic!("{failure}");
    }
}
