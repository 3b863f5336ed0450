//! A background thread that works on the newest request and drops older ones.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::cancel::Cancel;

/// Lets the work publish answers as it goes, and tells it when a newer request is waiting.
pub struct Task<'a, A> {
    pub cancel: Cancel,
    pub publish: &'a (dyn Fn(A) + Sync),
}

struct Mailbox<Q, A> {
    request: Option<Q>,
    answer: Option<Result<A, String>>,
    cancel: Cancel,
    working: bool,
    closed: bool,
}

struct Shared<Q, A> {
    mailbox: Mutex<Mailbox<Q, A>>,
    changed: Condvar,
}

impl<Q, A> Shared<Q, A> {
    /// No work runs under the lock, so a poisoned one still holds a whole mailbox.
    fn lock(&self) -> MutexGuard<'_, Mailbox<Q, A>> {
        self.mailbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self, until: impl Fn(&Mailbox<Q, A>) -> bool) -> MutexGuard<'_, Mailbox<Q, A>> {
        self.changed.wait_while(self.lock(), |mailbox| !until(mailbox)).unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn panic_message(panic: &(dyn Any + Send)) -> Option<&str> {
    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied())
}

pub struct Worker<Q, A>(Arc<Shared<Q, A>>);

impl<Q: Send + 'static, A: Send + 'static> Worker<Q, A> {
    /// `work` keeps its state between requests. After a panic the state starts afresh, and the panic is the answer.
    pub fn spawn<S: Default + 'static>(
        name: &str,
        context: &egui::Context,
        work: fn(&mut S, Q, Task<A>) -> Result<(), String>,
    ) -> Self {
        let mailbox = Mailbox { request: None, answer: None, cancel: Cancel::default(), working: false, closed: false };
        let shared = Arc::new(Shared { mailbox: Mutex::new(mailbox), changed: Condvar::new() });
        let (theirs, context) = (shared.clone(), context.clone());
        let serve = move || {
            let mut state = S::default();
            let post = |answer| {
                theirs.lock().answer = Some(answer);
                context.request_repaint();
            };
            loop {
                let mut mailbox = theirs.wait(|mailbox| mailbox.request.is_some() || mailbox.closed);
                let Some(request) = mailbox.request.take() else { return };
                (mailbox.cancel, mailbox.working) = (Cancel::default(), true);
                let task = Task { cancel: mailbox.cancel.clone(), publish: &|answer| post(Ok(answer)) };
                drop(mailbox);
                let outcome =
                    catch_unwind(AssertUnwindSafe(|| work(&mut state, request, task))).unwrap_or_else(|panic| {
                        state = S::default();
                        Err(format!("internal error: {}", panic_message(&*panic).unwrap_or("no message")))
                    });
                outcome.unwrap_or_else(|message| post(Err(message)));
                theirs.lock().working = false;
                theirs.changed.notify_all();
            }
        };
        std::thread::Builder::new().name(name.to_owned()).spawn(serve).expect("the system can start a thread");
        Self(shared)
    }
}

impl<Q, A> Worker<Q, A> {
    pub fn submit(&self, request: Q) {
        let mut mailbox = self.0.lock();
        mailbox.cancel.raise();
        mailbox.request = Some(request);
        self.0.changed.notify_all();
    }

    pub fn cancel(&self) {
        let mut mailbox = self.0.lock();
        mailbox.cancel.raise();
        mailbox.request = None;
    }

    /// The newest answer since the last call.
    pub fn take(&self) -> Option<Result<A, String>> {
        self.0.lock().answer.take()
    }

    /// Blocks until nothing is left to do, and says whether an answer is waiting.
    pub fn wait_until_idle(&self) -> bool {
        self.0.wait(|mailbox| mailbox.request.is_none() && !mailbox.working).answer.is_some()
    }
}

impl<Q, A> Drop for Worker<Q, A> {
    fn drop(&mut self) {
        self.cancel();
        self.0.lock().closed = true;
        self.0.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_answer_and_the_next_request_works() {
        let worker = Worker::spawn("test", &egui::Context::default(), |total: &mut i32, request: i32, task| {
            *total += request;
            assert!(request != 13, "unlucky");
            (task.publish)(*total);
            Ok(())
        });
        let answers = [1, 2, 13, 5].map(|request| {
            worker.submit(request);
            worker.wait_until_idle();
            worker.take().unwrap()
        });
        assert_eq!(answers, [Ok(1), Ok(3), Err("internal error: unlucky".to_owned()), Ok(5)]);
    }
}
