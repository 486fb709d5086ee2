BEGIN TRANSACTION;
CREATE TABLE account (
	party VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	operated BOOLEAN NOT NULL,
	PRIMARY KEY (party, registry_name)
);
INSERT INTO "account" VALUES('HOUSE','coats','HOUSE',1);
INSERT INTO "account" VALUES('ALDER','coats','ALDER',1);
INSERT INTO "account" VALUES('BIRCH','coats','BIRCH',1);
INSERT INTO "account" VALUES('CEDAR','coats','CEDAR',1);
CREATE TABLE alarm (
	"key" VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	text VARCHAR NOT NULL,
	command VARCHAR NOT NULL,
	raised_at DATETIME NOT NULL,
	post_after DATETIME,
	PRIMARY KEY ("key")
);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE "approval" (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	details TEXT NOT NULL,
	summary VARCHAR NOT NULL,
	requested_by VARCHAR NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('requested', 'approved', 'declined', 'lapsed'))
);
CREATE TABLE contact (
	registry_name VARCHAR NOT NULL,
	outage VARCHAR NOT NULL,
	trouble VARCHAR NOT NULL,
	breaks TEXT NOT NULL,
	failures INTEGER NOT NULL,
	back_off_until DATETIME,
	retry_after DATETIME,
	read_until DATETIME,
	PRIMARY KEY (registry_name)
);
INSERT INTO "contact" VALUES('coats','','','{}',0,NULL,NULL,'2026-01-29 15:00:00.000000');
CREATE TABLE edition (
	id INTEGER NOT NULL,
	label VARCHAR NOT NULL,
	dated VARCHAR,
	digest VARCHAR NOT NULL,
	issuances TEXT NOT NULL,
	imported_at DATETIME NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE event (
	seq BIGINT NOT NULL,
	at DATETIME NOT NULL,
	actor VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	obligation_id INTEGER,
	action VARCHAR NOT NULL,
	state VARCHAR,
	text TEXT NOT NULL,
	evidence TEXT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (seq)
);
INSERT INTO "event" VALUES(1,'2026-01-27 22:00:00.000000','maker','desk',NULL,'init',NULL,'The sandbox desk AD0ABF was made.','{}','ccbb8f68a1bc8e24454c6fa7fc7d82223ce241d75c57e69c06cc703e3d669dc8');
INSERT INTO "event" VALUES(2,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'HOUSE''s coats account is HOUSE.','{"account":{"account":"HOUSE","operated":true,"party":"HOUSE","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','c758ec8a1d1e3f280c2b3f28d23502e74a48bac6dd020fd838fdc9d2e16ab102');
INSERT INTO "event" VALUES(3,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'ALDER''s coats account is ALDER.','{"account":{"account":"ALDER","operated":true,"party":"ALDER","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','2b98ced940730304fe7dcb623c8aa68cf0075b14c2f2acd90b55b5ac9692dbe8');
INSERT INTO "event" VALUES(4,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'BIRCH''s coats account is BIRCH.','{"account":{"account":"BIRCH","operated":true,"party":"BIRCH","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','cfba8c608e3ce2c1059e81d0f51c4985ff23b73e78291a51b880f42a70e90ba3');
INSERT INTO "event" VALUES(5,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'CEDAR''s coats account is CEDAR.','{"account":{"account":"CEDAR","operated":true,"party":"CEDAR","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','c389a2f5d067eb7f3ad93df91968946c98fdfa270c39352c3a625926b52ed70f');
INSERT INTO "event" VALUES(6,'2026-01-27 22:00:00.000000','maker','E1',NULL,'create','waiting','RJ6 2026-01 has positions.','{"facts":{"deadlines":{},"expiry":"RJ6 2026-01","fallback":null,"lot_size":0,"price_cents":0}}','28b6618ea40a125ce85366725ce38caf51e0ceab9904a1340f9616bc33ae6efe');
INSERT INTO "event" VALUES(7,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_positions',NULL,'3 positions in RJ6 2026-01.','{"digest":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d","file":"file-2.csv"}','22350ac8f0023b0763c5199d8b2d831f13f364463852ca4946ea12dc5753227e');
INSERT INTO "event" VALUES(8,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_prices',NULL,'RJ6 2026-01: settlement_price 20.00.','{"digest":"136fedc33644108603e7b897da599d7d0ecab34a8b5bac9f9be3d1d1b541badb","file":"file-3.csv"}','b5f3a308b36db7d455f591b41acf2cd62d2e024f8b733ef2605489c4879fc5dc');
INSERT INTO "event" VALUES(9,'2026-01-28 00:00:00.000000','maker','E1',NULL,'open','open','RJ6 2026-01 opened: 5 lots at $20.00.','{"assumed":["RGGI vintages after 2024 are assumed to have options: rule 18.E.155 is headed ''2022 and after'' but names none of them.","The delivery timetable''s clock times and its cut-off are assumed."],"facts":{"deadlines":{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"},"expiry":"RJ6 2026-01","fallback":null,"lot_size":1000,"price_cents":2000},"position_files":{"RJ6":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d"}}','7165bc6f844f68f5468c53fd80750899db191c6460d4f5f7b574e053aef9efb3');
INSERT INTO "event" VALUES(10,'2026-01-28 00:00:00.000000','maker','O1',1,'create','awaiting_tender','ALDER sells 5 lots of RJ6 2026-01: 5,000 for $100,000.00.','{"facts":{"amount_cents":10000000,"expiry_id":1,"lots":5,"party":"ALDER","quantity":5000,"side":"seller"}}','7cf331a79528635fd6b851941b4a69e8ba65c1f5400c9f6c8ab718982e2d2fd2');
INSERT INTO "event" VALUES(11,'2026-01-28 00:00:00.000000','maker','O2',2,'create','invoiced','BIRCH buys 3 lots of RJ6 2026-01: 3,000 for $60,000.00.','{"facts":{"amount_cents":6000000,"expiry_id":1,"lots":3,"party":"BIRCH","quantity":3000,"side":"buyer"}}','0beec506ed120b4867fa3414b2706b14b25d34787b910d2c1e73109c17d2b26d');
INSERT INTO "event" VALUES(12,'2026-01-28 00:00:00.000000','maker','O3',3,'create','invoiced','CEDAR buys 2 lots of RJ6 2026-01: 2,000 for $40,000.00.','{"facts":{"amount_cents":4000000,"expiry_id":1,"lots":2,"party":"CEDAR","quantity":2000,"side":"buyer"}}','f25c20ff659b82c76f29f6f0f0a19fe24b7db83f258cc34acadc7f7d9cea41a7');
INSERT INTO "event" VALUES(13,'2026-01-28 15:00:00.000000','maker','T1',1,'create','submitted','ALDER tendered 5,000 for RJ6 2026-01. All checks passed.','{"facts":{"accounts":{"coats":"ALDER"},"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"by":"maker","party":"ALDER"},"policy":"oldest","rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','df5c816edaefbd6a1f4a79636299e82d57be4771dfeea1d1241c40a652ce14b5');
INSERT INTO "event" VALUES(14,'2026-01-28 15:00:00.000000','maker','O1',1,'tender','tendered','All 5,000 are tendered.','{}','07f39294683cfc5c9d32ef52d2a26a5d94366b3f87858a17aceabac77e37d6a7');
INSERT INTO "event" VALUES(15,'2026-01-28 15:00:00.000000','checker','T1',1,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','a4b0212cf7638772a72138f1b0607c736383b6928deffa052bd982b1a58b315c');
INSERT INTO "event" VALUES(16,'2026-01-28 15:00:00.000000','checker','X1',1,'create','planned','Collect T1: 5,000 from ALDER to HOUSE in coats.','{"facts":{"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"leg":"collect","receiver":"HOUSE","reference":"AD0ABF-RJ6-2026-01-X1-7d1dc5","registry":"coats","sender":"ALDER"}}','b3c6f08cd5a3774d1c8c1bb899daee8fbdd6deef23862bbcabfef7020c89925a');
INSERT INTO "event" VALUES(17,'2026-01-28 15:00:00.000000','checker','O1',1,'confirm','confirmed','All 5,000 are confirmed.','{}','bfe84a3b7f2c376703118e4db8cf59fb10c98dd1d1086e94354824be40537f32');
INSERT INTO "event" VALUES(18,'2026-01-29 15:00:00.000000','maker','O2',2,'payment',NULL,'$60,000.00 from BIRCH (BIRCH-in-60000.00).','{"digest":"3b5767a19dd62d0d082f63b2660658f0c1ffe14e084b499a2cd2c87ad1fbb532","file":"file-5.csv","payment":{"cents":6000000,"direction":"in","reference":"BIRCH-in-60000.00"}}','d8ebaf4afbaeba2bd82d64e5fd3dc970e9157f4dc541aa428c2c789357a8e95c');
INSERT INTO "event" VALUES(19,'2026-01-29 15:00:00.000000','maker','O2',2,'pay','paid','$60,000.00 of the $60,000.00 invoice is paid.','{}','5cc9a4864e6690dcc7b88fbdbb277b33e438444ab68f2b1d3f3c3f77283b18da');
INSERT INTO "event" VALUES(20,'2026-01-29 15:00:00.000000','maker','X1',1,'send','sending','Sending as AD0ABF-RJ6-2026-01-X1-7d1dc5, attempt 1.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','b955d8f10328c94389a308c4ac13f41076abc4e7de0818c650eddd0a543b1e18');
INSERT INTO "event" VALUES(21,'2026-01-29 15:00:00.000000','maker','X1',1,'record','recorded','coats recorded it as COATS-1.','{"registry_reference":"COATS-1"}','d441fbb6ff920e96fbc24e2a812f02f175e71a2fb90aafedd97ecff07a3f80df');
INSERT INTO "event" VALUES(22,'2026-01-29 15:00:00.000000','maker','T1',1,'deliver','delivered','5,000 of 5,000 reached the house, by X1.','{}','e375c8521ad3b75c7a3c258d6b7b83d0e870d70ed47322067679e7702f98d92b');
INSERT INTO "event" VALUES(23,'2026-01-29 15:00:00.000000','maker','O1',1,'collect','at_house','All 5,000 are with the house.','{}','74598e7f9aae379e5fb342e899fc8db3b0159816a0ab258d81b9c11f2baaedb3');
CREATE TABLE expiry (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	position_files TEXT NOT NULL,
	lot_size INTEGER NOT NULL,
	price_cents BIGINT NOT NULL,
	deadlines TEXT NOT NULL,
	registry_vintages TEXT,
	fallback TEXT,
	PRIMARY KEY (id),
	UNIQUE (symbol, month),
	CONSTRAINT known_state CHECK (state IN ('waiting', 'open', 'fallback_proposed', 'fallback_confirmed', 'closing', 'closed'))
);
INSERT INTO "expiry" VALUES(1,'open','RJ6','2026-01','{"RJ6":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d"}',1000,2000,'{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"}',NULL,NULL);
CREATE TABLE head (
	id INTEGER NOT NULL,
	desk VARCHAR NOT NULL,
	sandbox BOOLEAN NOT NULL,
	seq BIGINT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "head" VALUES(1,'AD0ABF',1,23,'74598e7f9aae379e5fb342e899fc8db3b0159816a0ab258d81b9c11f2baaedb3');
CREATE TABLE movement (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	registry_id VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	ours BOOLEAN NOT NULL,
	incoming BOOLEAN NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	unmatched TEXT NOT NULL,
	awaits VARCHAR, keyed_as VARCHAR DEFAULT '' NOT NULL,
	PRIMARY KEY (id),
	UNIQUE (registry_name, registry_id),
	CONSTRAINT known_state CHECK (state IN ('offered', 'set_aside', 'lapsed', 'matched', 'returned', 'dismissed'))
);
CREATE TABLE obligation (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER NOT NULL,
	party VARCHAR NOT NULL,
	side VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	quantity BIGINT NOT NULL,
	amount_cents BIGINT NOT NULL,
	delivered BIGINT NOT NULL,
	paid_cents BIGINT NOT NULL,
	paid_at DATETIME,
	fault VARCHAR,
	note VARCHAR NOT NULL,
	PRIMARY KEY (id),
	UNIQUE (expiry_id, party),
	CONSTRAINT known_side CHECK (side IN ('seller', 'buyer')),
	CONSTRAINT known_state CHECK (state IN ('awaiting_tender', 'tendered', 'confirmed', 'at_house', 'failed', 'awaiting_payout', 'settled', 'rolled', 'cash_settled', 'invoiced', 'paid', 'allocated')),
	CONSTRAINT within_quantity CHECK (lots > 0 AND delivered BETWEEN 0 AND quantity),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "obligation" VALUES(1,'at_house',1,'ALDER','seller',5,5000,10000000,5000,0,NULL,NULL,'');
INSERT INTO "obligation" VALUES(2,'paid',1,'BIRCH','buyer',3,3000,6000000,0,6000000,'2026-01-29 15:00:00.000000',NULL,'');
INSERT INTO "obligation" VALUES(3,'invoiced',1,'CEDAR','buyer',2,2000,4000000,0,0,NULL,NULL,'');
CREATE TABLE option_instruction (
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	option VARCHAR NOT NULL,
	strike_cents BIGINT NOT NULL,
	action VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	PRIMARY KEY (expiry_id, listed_as, party, option, strike_cents)
);
CREATE TABLE payment (
	obligation_id INTEGER NOT NULL,
	reference VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	at DATETIME NOT NULL,
	PRIMARY KEY (obligation_id, reference, direction),
	CONSTRAINT well_formed CHECK (cents > 0 AND direction IN ('in', 'out'))
);
INSERT INTO "payment" VALUES(2,'BIRCH-in-60000.00','in',6000000,'2026-01-29 15:00:00.000000');
CREATE TABLE position (
	id INTEGER NOT NULL,
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	origin VARCHAR NOT NULL,
	option VARCHAR,
	price_cents BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT not_flat CHECK (lots <> 0),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "position" VALUES(1,1,'RJ6','ALDER',-5,'file',NULL,NULL);
INSERT INTO "position" VALUES(2,1,'RJ6','BIRCH',3,'file',NULL,NULL);
INSERT INTO "position" VALUES(3,1,'RJ6','CEDAR',2,'file',NULL,NULL);
CREATE TABLE price (
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	settlement_cents BIGINT,
	reserve_cents BIGINT,
	option_settlement_cents BIGINT,
	treasury_rate_percent VARCHAR,
	PRIMARY KEY (symbol, month)
);
INSERT INTO "price" VALUES('RJ6','2026-01',2000,NULL,NULL,NULL);
CREATE TABLE registry_transaction (
	registry_name VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	plain_number VARCHAR NOT NULL,
	number VARCHAR NOT NULL,
	day DATE NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	status VARCHAR NOT NULL,
	said VARCHAR NOT NULL,
	statement_id INTEGER NOT NULL,
	first_shown DATETIME NOT NULL,
	last_shown DATETIME NOT NULL,
	settled BOOLEAN NOT NULL,
	PRIMARY KEY (registry_name, program, plain_number),
	CONSTRAINT known_status CHECK (status IN ('completed', 'pending', 'failed')),
	FOREIGN KEY(statement_id) REFERENCES statement (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE TABLE snapshot (
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	as_of DATETIME NOT NULL,
	blocks TEXT NOT NULL,
	PRIMARY KEY (registry_name, account, program, as_of)
);
CREATE TABLE statement (
	id INTEGER NOT NULL,
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	file VARCHAR NOT NULL,
	digest VARCHAR NOT NULL,
	made_at DATETIME NOT NULL,
	complete_until DATETIME,
	first_day DATE,
	of_house BOOLEAN NOT NULL,
	imported_by VARCHAR NOT NULL,
	seq BIGINT NOT NULL,
	rows TEXT NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE tender (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	party VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	accounts TEXT NOT NULL,
	objections TEXT NOT NULL,
	warnings TEXT NOT NULL,
	submitted_by VARCHAR NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('submitted', 'refused', 'confirmed', 'rejected', 'withdrawn', 'stopped', 'lapsed', 'delivered')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "tender" VALUES(1,'delivered',1,1,'ALDER','RJ6','2026-01','[{"program":"RGGI","quantity":5000,"serial_end":1005000,"serial_start":1000001,"vintage":2026}]','{"coats":"ALDER"}','[]','[]','maker');
CREATE TABLE transfer (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	tender_id INTEGER,
	leg VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	parcels TEXT NOT NULL,
	price_cents BIGINT NOT NULL,
	reference VARCHAR,
	attempt INTEGER NOT NULL,
	claimed_at DATETIME,
	registry_id VARCHAR NOT NULL,
	registry_status VARCHAR NOT NULL,
	awaits VARCHAR,
	reason VARCHAR NOT NULL,
	keyed_as VARCHAR NOT NULL,
	recorded_seq BIGINT, dispute VARCHAR DEFAULT '' NOT NULL, reported_seq BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT known_leg CHECK (leg IN ('collect', 'deliver', 'return')),
	CONSTRAINT known_state CHECK (state IN ('planned', 'awaited', 'sending', 'unknown', 'refused', 'pending', 'recorded', 'in_doubt', 'cancelled')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(tender_id) REFERENCES tender (id) DEFERRABLE INITIALLY DEFERRED,
	UNIQUE (reference)
);
INSERT INTO "transfer" VALUES(1,'recorded',1,1,1,'collect','coats','ALDER','HOUSE','[[1,{"program":"RGGI","quantity":5000,"serial_end":1005000,"serial_start":1000001,"vintage":2026}]]',2000,'AD0ABF-RJ6-2026-01-X1-7d1dc5',1,'2026-01-29 15:00:00.000000','COATS-1','recorded',NULL,'','',21,'',NULL);
CREATE INDEX ix_event_obligation_id ON event (obligation_id);
CREATE INDEX ix_event_subject ON event (subject);
CREATE INDEX ix_expiry_state ON expiry (state);
CREATE INDEX ix_obligation_state ON obligation (state);
CREATE INDEX ix_obligation_expiry_id ON obligation (expiry_id);
CREATE INDEX ix_tender_state ON tender (state);
CREATE INDEX ix_tender_expiry_id ON tender (expiry_id);
CREATE INDEX ix_tender_obligation_id ON tender (obligation_id);
CREATE INDEX ix_transfer_state ON transfer (state);
CREATE INDEX ix_transfer_recorded_seq ON transfer (recorded_seq);
CREATE INDEX ix_transfer_expiry_id ON transfer (expiry_id);
CREATE INDEX ix_transfer_tender_id ON transfer (tender_id);
CREATE INDEX ix_transfer_obligation_id ON transfer (obligation_id);
CREATE INDEX ix_movement_state ON movement (state);
CREATE INDEX ix_position_expiry_id ON position (expiry_id);
CREATE INDEX ix_alarm_post_after ON alarm (post_after);
CREATE TRIGGER event_no_update BEFORE update ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE TRIGGER event_no_delete BEFORE delete ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE INDEX ix_approval_state ON approval (state);
CREATE INDEX ix_statement_registry_name ON statement (registry_name);
CREATE INDEX ix_registry_transaction_statement_id ON registry_transaction (statement_id);
CREATE INDEX ix_registry_transaction_day ON registry_transaction (day);
CREATE INDEX ix_registry_transaction_settled ON registry_transaction (settled);
COMMIT;
