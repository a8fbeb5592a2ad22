//! Controls are made again at each tick and each event, but most of their inputs stand still.

/// The last result of one function.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Memo<Input, Output>(Option<(Input, Output)>);

impl<Input: Copy + PartialEq, Output: Copy> Memo<Input, Output> {
    /// `work` may depend on nothing else that changes.
    #[inline(always)]
    pub(crate) fn get(&mut self, input: Input, work: impl FnOnce(Input) -> Output) -> Output {
        match self.0 {
            Some((known, output)) if known == input => output,
            _ => self.0.insert((input, work(input))).1,
        }
    }
}
