//! Keeps the user's error that an [`Error`](super::Error) gives as its `source()`.
//!
//! An `Error` is `Clone + Send + Sync`, and the user's error need not be `Clone`. So the clones share
//! it through an `Arc`. A target without atomic pointers, such as thumbv6m, has no `Arc`. There the
//! original owns the user's error, and each clone gets a copy of that error's text.

#[cfg(target_has_atomic = "ptr")]
pub(super) type Cause = alloc::sync::Arc<dyn core::error::Error + Send + Sync>;

#[cfg(not(target_has_atomic = "ptr"))]
pub(super) use without_atomics::Cause;

#[cfg(any(test, not(target_has_atomic = "ptr")))]
mod without_atomics {
    use crate::error::ActionError;
    use alloc::string::ToString;

    pub struct Cause(ActionError);

    impl From<ActionError> for Cause {
        fn from(error: ActionError) -> Self {
            Cause(error)
        }
    }

    impl Clone for Cause {
        fn clone(&self) -> Self {
            Cause(self.0.to_string().into())
        }
    }

    impl core::ops::Deref for Cause {
        type Target = dyn core::error::Error + Send + Sync;

        fn deref(&self) -> &Self::Target {
            &*self.0
        }
    }

    #[test]
    fn the_original_keeps_the_type_and_a_clone_keeps_the_text() {
        let error: ActionError = "300".parse::<u8>().unwrap_err().into();
        let original = Cause::from(error);
        let clone = original.clone();
        assert!(original.is::<core::num::ParseIntError>());
        assert_eq!(clone.to_string(), "number too large to fit in target type");
    }
}
