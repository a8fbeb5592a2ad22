//! Panels are laid out by cutting rectangles, with one gap between the parts.

use egui::{Rect, Vec2};

use crate::theme::GAP;

/// Ways to divide a rectangle.
pub trait Cut: Sized {
    /// Takes a part off the left.
    fn cut_left(&mut self, width: f32) -> Self;
    /// Takes a part off the right.
    fn cut_right(&mut self, width: f32) -> Self;
    /// Takes a part off the top.
    fn cut_top(&mut self, height: f32) -> Self;
    /// Takes a part off the bottom.
    fn cut_bottom(&mut self, height: f32) -> Self;
    /// Side by side, with widths in these proportions.
    fn shares<const N: usize>(self, weights: [f32; N]) -> [Self; N];
    /// Side by side and equal.
    fn columns<const N: usize>(self) -> [Self; N] {
        self.shares([1.0; N])
    }
    /// One above the other and equal.
    fn rows<const N: usize>(self) -> [Self; N];
    /// One cell of a grid that is filled row by row.
    fn cell(self, index: usize, counts: [usize; 2], gap: f32) -> Self;
    /// The middle, no higher than `height`.
    fn band(self, height: f32) -> Self;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Self {
        let part = self.with_max_x(self.left() + width.round());
        self.min.x = part.right() + GAP;
        part
    }

    fn cut_right(&mut self, width: f32) -> Self {
        let part = self.with_min_x(self.right() - width.round());
        self.max.x = part.left() - GAP;
        part
    }

    fn cut_top(&mut self, height: f32) -> Self {
        let part = self.with_max_y(self.top() + height.round());
        self.min.y = part.bottom() + GAP;
        part
    }

    fn cut_bottom(&mut self, height: f32) -> Self {
        let part = self.with_min_y(self.bottom() - height.round());
        self.max.y = part.top() - GAP;
        part
    }

    fn shares<const N: usize>(mut self, weights: [f32; N]) -> [Self; N] {
        let right = self.right();
        let unit = (self.width() - GAP * (N - 1) as f32) / weights.iter().sum::<f32>();
        let mut parts = weights.map(|weight| self.cut_left(unit * weight));
        parts[N - 1].max.x = right;
        parts
    }

    fn rows<const N: usize>(self) -> [Self; N] {
        std::array::from_fn(|row| self.cell(row, [1, N], GAP))
    }

    fn cell(self, index: usize, [columns, rows]: [usize; 2], gap: f32) -> Self {
        let step = (self.size() + Vec2::splat(gap)) / Vec2::new(columns as f32, rows as f32);
        let min = self.min + step * Vec2::new((index % columns) as f32, (index / columns) as f32);
        Self::from_min_max(min.round(), (min + step - Vec2::splat(gap)).round())
    }

    fn band(self, height: f32) -> Self {
        let top = (self.center().y - height.min(self.height()) / 2.0).round();
        self.with_min_y(top).with_max_y(top + height.min(self.height()))
    }
}
