//! Colours, type and spacing.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Stroke};

/// Behind everything.
pub const BACK: Color32 = Color32::from_rgb(0x0d, 0x0f, 0x13);
/// A section.
pub const PANEL: Color32 = Color32::from_rgb(0x1a, 0x1d, 0x25);
/// Behind a plot or a value.
pub const WELL: Color32 = Color32::from_rgb(0x10, 0x12, 0x18);
/// A button.
pub const RAISED: Color32 = Color32::from_rgb(0x29, 0x2e, 0x3a);
/// A plot's grid.
pub const GRID: Color32 = Color32::from_rgb(0x1f, 0x23, 0x2d);
/// Outlines and tracks.
pub const LINE: Color32 = Color32::from_rgb(0x39, 0x40, 0x50);
/// Values and titles.
pub const TEXT: Color32 = Color32::from_rgb(0xe9, 0xec, 0xf3);
/// Labels.
pub const SOFT: Color32 = Color32::from_rgb(0xa0, 0xa9, 0xbb);
/// Scales and hints.
pub const FAINT: Color32 = Color32::from_rgb(0x76, 0x80, 0x94);
/// Warnings, and what modulates.
pub const AMBER: Color32 = Color32::from_rgb(0xff, 0xb4, 0x54);
/// Errors and clipping.
pub const RED: Color32 = Color32::from_rgb(0xff, 0x64, 0x64);

/// The space between sections, and inside their edges, in points.
pub const GAP: f32 = 8.0;
/// The height of a button or a value.
pub const ROW: f32 = 24.0;
/// The rounding of a control's corners.
pub const CORNER: f32 = 5.0;

const STRONG: &str = "strong";

/// Ordinary type.
pub fn plain(size: f32) -> FontId {
    FontId::proportional(size)
}

/// Heavier type.
pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

/// A colour as it looks at some strength on a panel.
pub fn tint(color: Color32, strength: f32) -> Color32 {
    PANEL.lerp_to_gamma(color, strength)
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, weight) in [("plain", 450.0), (STRONG, 620.0)] {
        let coords = VariationCoords::new([(b"wght", weight)]);
        let font = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
        let font = font.tweak(FontTweak { coords, ..FontTweak::default() });
        fonts.font_data.insert(name.into(), Arc::new(font));
    }
    fonts.families.insert(FontFamily::Proportional, vec!["plain".into()]);
    fonts.families.insert(FontFamily::Monospace, vec!["plain".into()]);
    fonts.families.insert(FontFamily::Name(STRONG.into()), vec![STRONG.into()]);
    fonts
}

pub(crate) fn install(context: &Context, accent: Color32) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.values_mut().for_each(|font| *font = plain(12.5));
        style.interaction.tooltip_delay = 0.7;
        style.interaction.selectable_labels = false;
        style.spacing.tooltip_width = 760.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.spacing.item_spacing = egui::vec2(GAP, 2.0);
        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.weak_text_color = Some(FAINT);
        (visuals.window_fill, visuals.panel_fill, visuals.extreme_bg_color) = (PANEL, BACK, WELL);
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.selection.bg_fill = tint(accent, 0.35);
        visuals.selection.stroke = Stroke::new(1.0, accent);
        visuals.text_cursor.stroke.color = accent;
        // Blinking would keep the window redrawing.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for look in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            (look.bg_fill, look.weak_bg_fill, look.corner_radius) = (LINE, RAISED, CORNER.into());
        }
        widgets.inactive.bg_stroke = Stroke::new(1.0, LINE);
    });
}
