//! What people call a study's things: the name first, and SANC-TE's code beside it.

use super::{Airport, Combination, Id, Item, Key, Profile, Route, Study, Subject};

/// A thing's name, and the code that files and commands know it by.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Title {
    pub name: String,
    /// Empty where the name is the code.
    pub code: String,
}

impl Title {
    /// For a thing with no code.
    pub fn plain(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            code: String::new(),
        }
    }

    /// The code stands in for a name that is empty.
    pub fn coded(name: &str, code: impl ToString) -> Self {
        let code = code.to_string();
        if name.trim().is_empty() || name == code {
            return Self::plain(&code);
        }
        Self {
            name: name.to_owned(),
            code,
        }
    }
}

/// `A320 on 27 south, D42`
impl std::fmt::Display for Title {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.code.is_empty() {
            f.write_str(&self.name)
        } else {
            write!(f, "{}, {}", self.name, self.code)
        }
    }
}

impl super::State {
    /// Such as `Final approach`, with `60`.
    pub fn title(self) -> Title {
        let (first, rest) = self.label().split_at(1);
        Title::coded(&(first.to_uppercase() + rest), self)
    }
}

impl Route {
    /// Its description, with its file's name as the code.
    pub fn title(&self) -> Title {
        Title::coded(&self.description, &self.name)
    }
}

impl Profile {
    /// Its description, with its file's name as the code.
    pub fn title(&self) -> Title {
        Title::coded(&self.description, &self.name)
    }
}

impl Study {
    /// The name of the aircraft that flies a combination.
    pub fn aircraft_name(&self, combination: &Combination) -> &str {
        self.source(combination.source)
            .map_or("Unknown aircraft", |aircraft| &aircraft.name)
    }

    /// Such as `A320 on 27 south`, with `D42`.
    pub fn flight_title(&self, airport: &Airport, combination: &Combination) -> Title {
        let route = match airport.route(combination.route) {
            Ok(route) => route.title().name,
            Err(_) => airport.routes.label_of(combination.route),
        };
        let aircraft = self.aircraft_name(combination);
        Title::coded(&format!("{aircraft} on {route}"), combination.code)
    }

    /// That of any thing. It is empty if the thing is gone.
    pub fn title_of(&self, airport: Id<Airport>, key: &Key) -> Title {
        let (Some(item), Ok(airport)) = (self.item(airport, key), self.airport(airport)) else {
            return Title::default();
        };
        match item {
            Item::Scenario(own) => Title::coded(&own.name, format!("S{:02}", own.counter)),
            Item::Combination(own) => self.flight_title(airport, &own),
            Item::Route(own) => own.title(),
            Item::Profile(own) => own.title(),
            Item::Aircraft(own) => Title::coded(&own.name, own.number),
            Item::Cap(own) => Title::plain(&own.name),
            Item::Project(own) => Title::coded(&own.description, format!("{:02}", own.number)),
            Item::Terrain(own) => Title::coded(&own.description, own.number),
            Item::Point(own) => Title::plain(&own.name),
        }
    }

    /// The name of what flies, with the whole name of its result as the code.
    pub fn subject_title(&self, subject: Subject) -> Title {
        let own = self.title_of(subject.setup.airport, &subject.traffic.key());
        Title::coded(&own.name, self.label_of(subject))
    }
}
