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
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE approval (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	details TEXT NOT NULL,
	summary VARCHAR NOT NULL,
	requested_by VARCHAR NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('requested', 'approved', 'declined'))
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
INSERT INTO "event" VALUES(1,'2026-01-27 22:00:00.000000','maker','desk',NULL,'init',NULL,'The sandbox desk A74679 was made.','{}','05138c5c0ecd790455107879adce424992e839914651c2a96dd47ee53fd8fd03');
INSERT INTO "event" VALUES(2,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'HOUSE''s coats account is HOUSE.','{"account":{"account":"HOUSE","operated":true,"party":"HOUSE","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','ffd81154c45f600ced0bc88683d9e2d23fe43022fe5f43f449cb16ced57cc8f8');
INSERT INTO "event" VALUES(3,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'ALDER''s coats account is ALDER.','{"account":{"account":"ALDER","operated":true,"party":"ALDER","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','9e778fb4a0aa75b39fced7e4c96b745024c23e1437e61bf2bd374e8717004931');
INSERT INTO "event" VALUES(4,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'BIRCH''s coats account is BIRCH.','{"account":{"account":"BIRCH","operated":true,"party":"BIRCH","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','3ac132e46450ffd649178c6172c7f126a225de40b98538ee7428fe86f1ba677f');
INSERT INTO "event" VALUES(5,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'CEDAR''s coats account is CEDAR.','{"account":{"account":"CEDAR","operated":true,"party":"CEDAR","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','ef43518e95896bee52160c15296815964d2fc965badcc7a607fe04ceb11af1a3');
INSERT INTO "event" VALUES(6,'2026-01-27 22:00:00.000000','maker','E1',NULL,'create','waiting','RJ6 2026-01 has positions.','{"facts":{"deadlines":{},"expiry":"RJ6 2026-01","fallback":null,"lot_size":0,"price_cents":0}}','104b81ee0c721211ade65f07e33ff5d0d711e17463ed407c9bd3f14a43941b4f');
INSERT INTO "event" VALUES(7,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_positions',NULL,'3 positions in RJ6 2026-01.','{"digest":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d","file":"file-2.csv"}','348d6b76a4cad7b53a5c6838568ff8ed4bcb741ff1c0321cc4f973141c379742');
INSERT INTO "event" VALUES(8,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_prices',NULL,'RJ6 2026-01: settlement_price 20.00.','{"digest":"136fedc33644108603e7b897da599d7d0ecab34a8b5bac9f9be3d1d1b541badb","file":"file-3.csv"}','45003e97dbae71d0138f69912fb06b7d8a39f5db966ecf1740108ea59190b9d7');
INSERT INTO "event" VALUES(9,'2026-01-28 00:00:00.000000','maker','E1',NULL,'open','open','RJ6 2026-01 opened: 5 lots at $20.00.','{"assumed":["RGGI vintages after 2024 are assumed to have options: rule 18.E.155 is headed ''2022 and after'' but names none of them.","The delivery timetable''s clock times and its cut-off are assumed."],"facts":{"deadlines":{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"},"expiry":"RJ6 2026-01","fallback":null,"lot_size":1000,"price_cents":2000},"position_files":{"RJ6":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d"}}','b7e8538c17ac500eb156406fd0eb227de1ac80af9d98898e1092fbc4f9710f89');
INSERT INTO "event" VALUES(10,'2026-01-28 00:00:00.000000','maker','O1',1,'create','awaiting_tender','ALDER sells 5 lots of RJ6 2026-01: 5,000 for $100,000.00.','{"facts":{"amount_cents":10000000,"expiry_id":1,"lots":5,"party":"ALDER","quantity":5000,"side":"seller"}}','98b748f288c22d4dfd18a62ecb04735656186384486fa5c70acbc58c3c569907');
INSERT INTO "event" VALUES(11,'2026-01-28 00:00:00.000000','maker','O2',2,'create','invoiced','BIRCH buys 3 lots of RJ6 2026-01: 3,000 for $60,000.00.','{"facts":{"amount_cents":6000000,"expiry_id":1,"lots":3,"party":"BIRCH","quantity":3000,"side":"buyer"}}','9a459398af9567ec85ff3dd64cac94ebc6313032b039e67f22ccf6f70ce6ca19');
INSERT INTO "event" VALUES(12,'2026-01-28 00:00:00.000000','maker','O3',3,'create','invoiced','CEDAR buys 2 lots of RJ6 2026-01: 2,000 for $40,000.00.','{"facts":{"amount_cents":4000000,"expiry_id":1,"lots":2,"party":"CEDAR","quantity":2000,"side":"buyer"}}','fbc16a8d4bb3bf11a798b2eb8b1e646ec9739f17c22cee7e7de7fc7cdfbe8012');
INSERT INTO "event" VALUES(13,'2026-01-28 15:00:00.000000','maker','T1',1,'create','submitted','ALDER tendered 5,000 for RJ6 2026-01. All checks passed.','{"facts":{"accounts":{"coats":"ALDER"},"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"by":"maker","party":"ALDER"},"policy":"oldest","rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','4c1582d76889c02e791d94d87aabe7afe7ed28acf2305dab96b5449822788f5f');
INSERT INTO "event" VALUES(14,'2026-01-28 15:00:00.000000','maker','O1',1,'tender','tendered','All 5,000 are tendered.','{}','c6323a4ab77c4e237f70f432f615b8fe1b2808693f10d75024a913d09becec96');
INSERT INTO "event" VALUES(15,'2026-01-28 15:00:00.000000','checker','T1',1,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','9cd55f043647c56063051c66085f63488f402b929acacb1d20133f3cfdb043f9');
INSERT INTO "event" VALUES(16,'2026-01-28 15:00:00.000000','checker','X1',1,'create','planned','Collect T1: 5,000 from ALDER to HOUSE in coats.','{"facts":{"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"leg":"collect","receiver":"HOUSE","reference":"A74679-RJ6-2026-01-X1-2438d8","registry":"coats","sender":"ALDER"}}','9923bd56dd65c2dbdade32bceb89823217621ff041f9d03be50d7467fe54a7da');
INSERT INTO "event" VALUES(17,'2026-01-28 15:00:00.000000','checker','O1',1,'confirm','confirmed','All 5,000 are confirmed.','{}','99bb44ac8dd0a5950d5aa8e58021b192839caad32fcf8c19c9358b1bbe1661bc');
INSERT INTO "event" VALUES(18,'2026-01-29 15:00:00.000000','maker','O2',2,'payment',NULL,'$60,000.00 from BIRCH (BIRCH-in-60000.00).','{"digest":"3b5767a19dd62d0d082f63b2660658f0c1ffe14e084b499a2cd2c87ad1fbb532","file":"file-5.csv","payment":{"cents":6000000,"direction":"in","reference":"BIRCH-in-60000.00"}}','cbbfb7731c528b9dde0d687936455f0147023d7e4fb7e0419c8a5c844939b80b');
INSERT INTO "event" VALUES(19,'2026-01-29 15:00:00.000000','maker','O2',2,'pay','paid','$60,000.00 of the $60,000.00 invoice is paid.','{}','c7fa8429f4deca1dcdaf64beaa7dc266f4da75d6309a6824b77348097b4480e0');
INSERT INTO "event" VALUES(20,'2026-01-29 15:00:00.000000','maker','X1',1,'send','sending','Sending as A74679-RJ6-2026-01-X1-2438d8, attempt 1.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','498f22d04974c6fefd3c18ce6eec642e5f8e4db20ec69d19bd8af910133289ac');
INSERT INTO "event" VALUES(21,'2026-01-29 15:00:00.000000','maker','X1',1,'record','recorded','coats recorded it as COATS-1.','{"registry_reference":"COATS-1"}','4533e002f36aa4d69da58372e1013d1a07573287bf3468042de02894e0766ccb');
INSERT INTO "event" VALUES(22,'2026-01-29 15:00:00.000000','maker','T1',1,'deliver','delivered','5,000 of 5,000 reached the house, by X1.','{}','2e9afdb2cba9b82da9f6a3b5297b9191795571b2e122e4484d023ce4b56bcaf2');
INSERT INTO "event" VALUES(23,'2026-01-29 15:00:00.000000','maker','O1',1,'collect','at_house','All 5,000 are with the house.','{}','cfd2b8b531dbf4b0d3e050647511cafad16d18b3be26e3fc6fd92529970dad02');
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
INSERT INTO "head" VALUES(1,'A74679',1,23,'cfd2b8b531dbf4b0d3e050647511cafad16d18b3be26e3fc6fd92529970dad02');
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
	awaits VARCHAR,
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
CREATE TABLE sheet (
	id INTEGER NOT NULL,
	registry_name VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	status VARCHAR NOT NULL,
	updated_at DATETIME NOT NULL,
	reason VARCHAR NOT NULL,
	keyed_as VARCHAR NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE snapshot (
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	as_of DATETIME NOT NULL,
	blocks TEXT NOT NULL,
	PRIMARY KEY (registry_name, account)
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
	recorded_seq BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT known_leg CHECK (leg IN ('collect', 'deliver', 'return')),
	CONSTRAINT known_state CHECK (state IN ('planned', 'awaited', 'sending', 'unknown', 'refused', 'pending', 'recorded', 'in_doubt', 'cancelled')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(tender_id) REFERENCES tender (id) DEFERRABLE INITIALLY DEFERRED,
	UNIQUE (reference)
);
INSERT INTO "transfer" VALUES(1,'recorded',1,1,1,'collect','coats','ALDER','HOUSE','[[1,{"program":"RGGI","quantity":5000,"serial_end":1005000,"serial_start":1000001,"vintage":2026}]]',2000,'A74679-RJ6-2026-01-X1-2438d8',1,'2026-01-29 15:00:00.000000','COATS-1','recorded',NULL,'','',21);
CREATE INDEX ix_event_obligation_id ON event (obligation_id);
CREATE INDEX ix_event_subject ON event (subject);
CREATE INDEX ix_expiry_state ON expiry (state);
CREATE INDEX ix_obligation_state ON obligation (state);
CREATE INDEX ix_obligation_expiry_id ON obligation (expiry_id);
CREATE INDEX ix_tender_expiry_id ON tender (expiry_id);
CREATE INDEX ix_tender_state ON tender (state);
CREATE INDEX ix_tender_obligation_id ON tender (obligation_id);
CREATE INDEX ix_transfer_tender_id ON transfer (tender_id);
CREATE INDEX ix_transfer_obligation_id ON transfer (obligation_id);
CREATE INDEX ix_transfer_state ON transfer (state);
CREATE INDEX ix_transfer_expiry_id ON transfer (expiry_id);
CREATE INDEX ix_transfer_recorded_seq ON transfer (recorded_seq);
CREATE INDEX ix_movement_state ON movement (state);
CREATE INDEX ix_approval_state ON approval (state);
CREATE INDEX ix_position_expiry_id ON position (expiry_id);
CREATE INDEX ix_sheet_updated_at ON sheet (updated_at);
CREATE INDEX ix_sheet_reference ON sheet (reference);
CREATE INDEX ix_alarm_post_after ON alarm (post_after);
CREATE TRIGGER event_no_update BEFORE update ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE TRIGGER event_no_delete BEFORE delete ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
COMMIT;
