ll1::grammar! {
    #[left_recursive]
    mod calc;
    pub expr -> u32 = a:expr "+" b:term { a + b } | term;
    term -> u32 = "1" { 1 } | "(" expr ")";
}

fn on_small_stack(job: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(job)
        .unwrap()
        .join()
        .unwrap();
}

fn nested(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn nesting_past_the_limit_is_an_error() {
    on_small_stack(|| {
        assert_eq!(calc::expr(&nested(256)), Ok(1));
        for text in [nested(257), "(".repeat(100_000)] {
            let error = calc::expr(&text).unwrap_err();
            assert_eq!(
                error.to_string(),
                "1:258: nesting is deeper than `#[max_depth = 256]` allows"
            );
            assert_eq!(calc::expr::tree(&text).errors()[0], error);
            assert!(calc::expr(calc::expr::repair(&text).text()).is_ok());
        }
    });
}

#[test]
fn large_frames_meet_the_limit_on_the_stack() {
    ll1::grammar! { #[max_depth = 1000000] mod g; pub s -> [u64; 200] = "(" s ")" | "1" { [1; 200] }; }
    on_small_stack(|| {
        let error = g::s(&nested(100_000)).unwrap_err();
        assert_eq!(
            (error.kind(), error.message()),
            (
                ll1::ErrorKind::TooDeep,
                "nesting needs more stack than `#[max_stack = 1048576]` allows"
            )
        );
    });
}

#[test]
fn flat_input_of_any_length_parses() {
    ll1::grammar! {
        mod flat;
        pub tail[sum: u32] -> u32 = "+" "1" tail[sum + 1] | { sum };
        pub inside = "+" "1" inside?;
        #[left_factor]
        pub factored = "+" "1" factored | "+" "1";
        pub operators -> u32 = #[left(1)] a:operators "+" b:operators { a + b } | "1" { 1 };
    }
    on_small_stack(|| {
        let text = format!("1{}", "+1".repeat(999_999));
        assert_eq!(
            [
                calc::expr(&text),
                flat::tail(&text[1..], 1),
                flat::operators(&text)
            ]
            .map(Result::unwrap),
            [1_000_000; 3]
        );
        assert_eq!(
            [flat::inside(&text[1..]), flat::factored(&text[1..])],
            [Ok(()), Ok(())]
        );
        assert_eq!(
            flat::tail(&format!("{}+", &text[1..]), 0)
                .unwrap_err()
                .kind(),
            ll1::ErrorKind::UnexpectedEnd
        );
    });
}

#[test]
fn a_deep_tree_is_built_walked_printed_and_dropped() {
    on_small_stack(|| {
        let text = format!("1{}", "+1".repeat(99_999));
        let tree = calc::expr::tree(&text);
        assert_eq!(tree.node_at(0).unwrap().ancestors().count(), 100_001);
        assert_eq!(tree.to_string().lines().count(), tree.postorder().count());
        assert_eq!(
            tree.to_dot().matches(" -> ").count() + 1,
            tree.preorder().count()
        );
    });
}

#[cfg(feature = "stacker")]
#[test]
fn stacker_makes_a_tiny_thread_safe() {
    ll1::grammar! { mod g; pub s -> [u64; 20] = "(" s ")" | "1" { [1; 20] }; }
    let job = || {
        (
            g::s(&nested(256)).is_ok(),
            g::s(&nested(100_000)).unwrap_err().kind(),
        )
    };
    let thread = std::thread::Builder::new()
        .stack_size(64 << 10)
        .spawn(job)
        .unwrap();
    assert_eq!(thread.join().unwrap(), (true, ll1::ErrorKind::TooDeep));
}
