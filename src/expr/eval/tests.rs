//! Evaluation against closed forms.
